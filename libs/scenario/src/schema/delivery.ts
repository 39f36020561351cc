import { z } from 'zod';
import { deliveryKeys, SCHEMES } from '@cellcast/planner';

export const deliverySchema = z.strictObject({
  scheme: z.enum(SCHEMES).default('hmsc').describe('How videos are delivered'),
  ...deliveryKeys,
});
