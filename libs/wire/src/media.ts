import { z } from 'zod';
import { type DocumentOf, number, text } from './fields';

export const mediaDocument = z.looseObject({ path: z.string(), extra: z.boolean() });

export const mediaFile = z.looseObject({
  path: z.string(),
  bytes: z.int(),
  playsAt: number('Seconds of video'),
});

export const mediaTrack = z.looseObject({
  level: z.int(),
  segmentSeconds: number('Segment k takes up the positions from k times this'),
  segments: z
    .array(z.array(mediaFile))
    .describe('The files of each segment, in the order in which they are sent'),
});

export const mediaIndex = z
  .looseObject({
    video: z.string(),
    quality: z.int(),
    length: number('Seconds'),
    generated: z
      .boolean()
      .describe('True for a running clock, which stands in where a title has no media'),
    manifest: text('The path of its manifest'),
    playlist: z.string().optional().describe('The path of its HLS playlist'),
    documents: z
      .array(mediaDocument)
      .describe(
        'Manifests, playlists and keys. An extra one is an HLS playlist written for a DASH title',
      ),
    tracks: z.array(mediaTrack),
  })
  .meta({ id: 'MediaIndex' });

export const digests = z.looseObject({
  files: z.array(z.looseObject({ path: z.string(), md5: text('In base64') })),
});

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
    segments: text(
      'A letter for each: m came by multicast, p was patched, r was repaired, and - is not whole yet',
    ),
  })
  .meta({ id: 'Watch' });

export type MediaIndexDocument = DocumentOf<typeof mediaIndex>;
export type DigestsDocument = DocumentOf<typeof digests>;
export type WatchDocument = DocumentOf<typeof watch>;
