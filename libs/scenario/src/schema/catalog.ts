import { z } from 'zod';
import {
  BITRATE,
  DATA_SIZE,
  DURATION,
  FREQUENCY,
  LIMITS,
  videoBitrate,
  videoLength,
} from '@cellcast/units';
import { column, tableFormatSchema, unitOf } from './tables';

const lengthRange = z
  .strictObject({
    min: videoLength.describe('The shortest length'),
    max: videoLength.describe('The longest length'),
  })
  .refine(({ min, max }) => min <= max, 'min is more than max; swap them');

const bitrates = z.array(videoBitrate).min(1).max(LIMITS.qualities);

export function rises(values: readonly number[]): boolean {
  return values.every((value, i) => i === 0 || value > values[i - 1]);
}

const columns = z.strictObject({
  video: column('The id'),
  title: column('The name to show'),
  length: column('The play time'),
  bitrate: column('The bitrate'),
  rate: column('Requests a second'),
  views: column('A count of plays, by which demand.rate is shared out'),
  size: column('The size of the file'),
  ladder: column('Bitrates of the renditions'),
  layers: column('Cumulative bitrates of the layers'),
  manifest: column('Path of a manifest, relative to the catalogue'),
});

const units = z.strictObject({
  length: unitOf(DURATION, 'length'),
  bitrate: unitOf(BITRATE, 'bitrate, rendition or layer'),
  rate: unitOf(FREQUENCY, 'rate'),
  size: unitOf(DATA_SIZE, 'size'),
});

export const catalogSchema = z
  .strictObject({
    videos: z
      .int()
      .min(1)
      .max(LIMITS.videos)
      .default(50)
      .describe('How many videos, named v1, v2, … by popularity'),
    length: z
      .union([videoLength, lengthRange])
      .optional()
      .describe(
        "Length of each video, or {min, max} to draw them evenly; the manifest's or 1h if absent",
      ),
    bitrate: videoBitrate.prefault('1Mbps').describe('Bitrate of each video'),
    layers: bitrates
      .refine(rises, 'must rise, since each counts the layers below it too')
      .optional()
      .describe('Cumulative bitrates of the SVC layers'),
    ladder: bitrates
      .refine(
        (renditions) => new Set(renditions).size === renditions.length,
        'has a rendition twice; keep one',
      )
      .optional()
      .describe('Bitrates of the renditions'),
    manifest: z
      .string()
      .min(1)
      .optional()
      .describe('A DASH MPD, an HLS master playlist or a Sabre movie that gives the ladder'),
    media: z
      .boolean()
      .optional()
      .describe('false goes by what a manifest declares, and ignores the segments beside it'),
    psnr: z
      .array(z.number().positive())
      .min(1)
      .optional()
      .describe('PSNR of each layer or rendition in dB, lowest first'),
    file: z.string().min(1).optional().describe('A table of video, length, bitrate and more'),
    columns: columns
      .optional()
      .describe('Header or place of each column of the file; false ignores one'),
    units: units.optional().describe('Units of the bare numbers in the file'),
    format: tableFormatSchema.optional().describe('How the file is written; detected if absent'),
  })
  .refine(
    ({ layers, ladder, manifest }) => [layers, ladder, manifest].filter(Boolean).length <= 1,
    'give only one of layers, ladder and manifest',
  );
export type CatalogSettings = z.output<typeof catalogSchema>;
