import { z } from 'zod';
import { fluteSchema } from '@cellcast/flute';
import { type DocumentOf, number } from '../http/documents';
import { LONGEST_NAME } from '../http/inputs';

const id = z.string().min(1).max(LONGEST_NAME);

export const watchBody = z.strictObject({
  video: id.describe('Id of the video'),
  area: id.optional().describe('The first if absent'),
  quality: z.int().min(1).optional().describe('From 1, the lowest; the best if absent'),
  loss: fluteSchema.shape.loss.describe('Share of the packets that the receiver drops'),
});
export type WatchBody = z.output<typeof watchBody>;

export const watch = z
  .looseObject({
    id: z.string(),
    playlist: z.string().optional().describe('The path of its HLS playlist, under `files/`'),
    error: z.string().optional().describe('Why the receiver has stopped'),
    complete: z.boolean(),
    multicastBytes: z.int(),
    unicastBytes: z.int(),
    repairBytes: z.int(),
    stalls: z.int(),
    startupSeconds: number('From the request until play begins').nullable(),
    segmentSeconds: number('The length of a segment'),
    segments: z
      .string()
      .describe(
        'A letter for each: m came by multicast, p was patched, r was repaired, and - is not whole yet',
      ),
  })
  .meta({ id: 'Watch' });
export type WatchDocument = DocumentOf<typeof watch>;
