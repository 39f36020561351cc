// What a receiver asks of the controller's answers, beyond their shape.
import { z } from 'zod';
import { isGroup, isLoopbackAddress, LARGEST_FILE_BYTES } from '@cellcast/flute';
import { isInnerPath } from '@cellcast/ingest';
import { segmentCountOf } from '@cellcast/video';
import * as wire from '@cellcast/wire';

const path = z.string().refine(isInnerPath, "leads out of the title's folder");
const seconds = z.number().min(0);
const positive = z.number().positive();

const bytes = z.int().min(1).max(LARGEST_FILE_BYTES);
const file = wire.mediaFile.safeExtend({ path, bytes, playsAt: seconds });
const track = wire.mediaTrack.safeExtend({
  segmentSeconds: positive,
  segments: z.array(z.array(file)),
});

export const indexAnswer = wire.mediaIndex
  .omit({ generated: true })
  .safeExtend({
    length: positive,
    manifest: path,
    playlist: path.optional(),
    documents: z.array(wire.mediaDocument.safeExtend({ path })),
    tracks: z.array(track).min(1),
  })
  .refine(
    ({ length, tracks }) =>
      tracks.every((one) => one.segments.length === segmentCountOf(length, one.segmentSeconds)),
    'its segments do not fill its length',
  );
export type TitleIndex = wire.DocumentOf<typeof indexAnswer>;

const range = { start: seconds, end: seconds, from: seconds, to: seconds };
const window = wire.multicastWindow.safeExtend({
  ...range,
  address: z
    .string()
    .refine((address) => isGroup(address) || isLoopbackAddress(address))
    .optional(),
  port: z.int().min(1).max(65_535).optional(),
});
const stream = wire.receivedStream.omit({ scheme: true }).safeExtend({
  unicast: z.array(wire.unicastRange.safeExtend(range)),
  multicast: z.array(window),
  segmentSeconds: seconds.optional(),
});
const clock = wire.fluteClock.safeExtend({
  now: seconds,
  speed: positive,
  redundancy: z.number().min(0).max(1),
});

export const viewerAnswer = wire.reception
  .pick({ id: true, state: true, at: true, from: true, endsAt: true, streams: true, flute: true })
  .extend({
    // A later release may have more states.
    state: z.string(),
    at: seconds,
    from: seconds,
    endsAt: seconds,
    streams: z.array(stream),
    flute: z.object(clock.shape, "is missing; the area's owner was started without --flute"),
  });
export type ViewerAnswer = wire.DocumentOf<typeof viewerAnswer>;
