import { z } from 'zod';
import { anyProblem } from '@cellcast/wire';
import { PROBLEMS } from '../../core/answer';

export const problem = anyProblem
  .extend({ code: z.enum(Object.keys(PROBLEMS)) })
  .meta({ id: 'Problem', description: 'An RFC 9457 problem document' });
