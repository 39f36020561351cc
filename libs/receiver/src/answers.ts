// The parts of the controller's answers that a receiver goes by.
import { z } from 'zod';
import { isGroup, isLoopbackAddress, LARGEST_FILE_BYTES } from '@cellcast/flute';
import { isInnerPath } from '@cellcast/ingest';
import { segmentCountOf } from '@cellcast/video';

const path = z.string().refine(isInnerPath, "leads out of the title's folder");
const seconds = z.number().min(0);

export const indexAnswer = z
  .object({
    video: z.string(),
    quality: z.int(),
    length: z.number().positive(),
    manifest: path,
    playlist: path.optional(),
    documents: z.array(z.object({ path, extra: z.boolean() })),
    tracks: z
      .array(
        z.object({
          level: z.int(),
          segmentSeconds: z.number().positive(),
          segments: z.array(
            z.array(
              z.object({ path, bytes: z.int().min(1).max(LARGEST_FILE_BYTES), playsAt: seconds }),
            ),
          ),
        }),
      )
      .min(1),
  })
  .refine(
    ({ length, tracks }) =>
      tracks.every(
        (track) => track.segments.length === segmentCountOf(length, track.segmentSeconds),
      ),
    'its segments do not fill its length',
  );
export type TitleIndex = z.output<typeof indexAnswer>;

const range = z.object({ start: seconds, end: seconds, from: seconds, to: seconds });
const window = range.extend({
  channel: z.int(),
  address: z
    .string()
    .refine((address) => isGroup(address) || isLoopbackAddress(address))
    .optional(),
  port: z.int().min(1).max(65_535).optional(),
  tsi: z.int().optional(),
});

export const viewerAnswer = z.object({
  id: z.string(),
  state: z.string(),
  at: seconds,
  from: seconds,
  endsAt: seconds,
  streams: z.array(
    z.object({
      level: z.int(),
      unicast: z.array(range),
      multicast: z.array(window),
      segmentSeconds: seconds.optional(),
    }),
  ),
  flute: z.object(
    { now: seconds, speed: z.number().positive(), redundancy: z.number().min(0).max(1) },
    "is missing; the area's owner was started without --flute",
  ),
});
export type ViewerAnswer = z.output<typeof viewerAnswer>;

export const digestsAnswer = z.object({
  files: z.array(z.object({ path: z.string(), md5: z.string() })),
});
