import { z } from 'zod';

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
