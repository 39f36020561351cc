import { z } from 'zod';
import { type DocumentOf, number } from '../http/documents';

const MOST_DIGEST_SEGMENTS = 16;

const quality = z.int().min(1).optional();
export const indexQuery = z.strictObject({
  quality: quality.describe('From 1, the lowest; the best if absent or higher than the video has'),
});
export const fileQuery = z.strictObject({
  quality: quality.describe('A manifest then lists this quality alone'),
});
export const digestsQuery = z.strictObject({
  level: z.int().min(1).default(1).describe('The layer or rendition'),
  from: z.int().min(0).default(0).describe('The first segment, from 0'),
  limit: z
    .int()
    .min(1)
    .max(MOST_DIGEST_SEGMENTS)
    .default(MOST_DIGEST_SEGMENTS)
    .describe('The most segments'),
});

export const mediaIndex = z
  .looseObject({
    video: z.string(),
    quality: z.int(),
    length: number('Seconds'),
    generated: z
      .boolean()
      .describe('True for a running clock, which stands in where a title has no media'),
    manifest: z.string().describe('The path of its manifest'),
    playlist: z.string().optional().describe('The path of its HLS playlist'),
    documents: z
      .array(z.looseObject({ path: z.string(), extra: z.boolean() }))
      .describe(
        'Manifests, playlists and keys. An extra one is an HLS playlist written for a DASH title',
      ),
    tracks: z.array(
      z.looseObject({
        level: z.int(),
        segmentSeconds: number('Segment k takes up the positions from k times this'),
        segments: z
          .array(
            z.array(
              z.looseObject({
                path: z.string(),
                bytes: z.int(),
                playsAt: number('Seconds of video'),
              }),
            ),
          )
          .describe('The files of each segment, in the order in which they are sent'),
      }),
    ),
  })
  .meta({ id: 'MediaIndex' });

export const digests = z.looseObject({
  files: z.array(z.looseObject({ path: z.string(), md5: z.string().describe('In base64') })),
});

export type MediaIndexDocument = DocumentOf<typeof mediaIndex>;
export type DigestsDocument = DocumentOf<typeof digests>;
