import { z } from 'zod';
import { type DocumentOf, number } from './fields';

export const video = z
  .looseObject({
    id: z.string(),
    title: z.string().optional(),
    length: number('Seconds'),
    bitrate: number('Bit/s').optional(),
    ladder: z.array(z.number()).optional().describe('Bit/s of each rendition'),
    layers: z.array(z.number()).optional().describe('Cumulative bit/s of the layers'),
    rate: number('Expected requests a second, all areas together'),
  })
  .meta({ id: 'Video' });

export type VideoDocument = DocumentOf<typeof video>;
