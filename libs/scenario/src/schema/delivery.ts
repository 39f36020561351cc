import { z } from 'zod';
import { deliveryKeys, SCHEMES } from '@cellcast/planner';
import { partName } from '@cellcast/units';

export const deliverySchema = z.strictObject({
  scheme: partName(SCHEMES).default('hmsc').describe('How videos are delivered'),
  ...deliveryKeys,
});
