import { z } from 'zod';
import { quoted } from '@cellcast/kit';
import { catalogSchema } from '@cellcast/scenario';
import { perSecond, videoBitrate, videoLength } from '@cellcast/units';
import { Problem } from '../../core/answer';
import { checkBody, type CustomBody } from '../http/input.pipe';
import { LONGEST_NAME, newId } from '../http/inputs';

const MOST_REQUESTS_PER_SECOND = 1e6;

export const videoBody = z
  .strictObject({
    id: newId.describe('Name of the video; a PUT takes it from the path'),
    title: z.string().max(LONGEST_NAME).optional().describe('The name to show'),
    length: videoLength.describe('Play time: seconds, or text such as 90min'),
    bitrate: videoBitrate.optional().describe('Bit/s, or text such as 2Mbps'),
    ladder: catalogSchema.shape.ladder,
    layers: catalogSchema.shape.layers,
    rate: perSecond
      .refine((rate) => rate <= MOST_REQUESTS_PER_SECOND, 'must be at most a million a second')
      .optional()
      .describe('Expected requests a second, all areas together; as before, or 0, if absent'),
  })
  .refine(
    ({ bitrate, ladder, layers }) => [bitrate, ladder, layers].filter(Boolean).length === 1,
    'give exactly one of bitrate, ladder and layers',
  );
export type VideoBody = z.output<typeof videoBody>;

/** A PUT takes the id from its path. */
export const putVideoBody: CustomBody<VideoBody> = {
  schema: z.strictObject(videoBody.shape).partial({ id: true }),
  check(body, { id }) {
    const isObject = typeof body === 'object' && !Array.isArray(body);
    const video = checkBody(videoBody, isObject ? { id, ...body } : body);
    if (video.id === id) return video;
    throw new Problem(
      'invalid-input',
      `body: id: ${quoted(video.id)} is not the path's ${quoted(id)}; leave it out`,
    );
  },
};
