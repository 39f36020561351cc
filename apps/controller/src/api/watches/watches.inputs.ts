import { z } from 'zod';
import { fluteSchema } from '@cellcast/flute';
import { LONGEST_NAME } from '../http/inputs';

const id = z.string().min(1).max(LONGEST_NAME);

export const watchBody = z.strictObject({
  video: id.describe('Id of the video'),
  area: id.optional().describe('The first if absent'),
  quality: z.int().min(1).optional().describe('From 1, the lowest; the best if absent'),
  loss: fluteSchema.shape.loss.describe('Share of the packets that the receiver drops'),
});
export type WatchBody = z.output<typeof watchBody>;
