import { z } from 'zod';
import {
  kilometresPerHour,
  name,
  perSecond,
  positiveSeconds,
  seconds,
  share,
} from '@cellcast/units';

const daily = z.strictObject({
  swing: share.prefault('80%').describe('How far the rate rises above and falls below its mean'),
  peak: seconds.prefault('21h').describe('When the rate is highest'),
  period: positiveSeconds.prefault('24h').describe('Length of one cycle'),
});

const surge = {
  video: name.describe('The video that draws the requests'),
  at: seconds.describe('When it begins'),
  rate: perSecond.describe('Requests a second that it adds at its height'),
};

const flashCrowd = z.strictObject({
  ...surge,
  duration: positiveSeconds.prefault('1h').describe('How long the crowd lasts'),
});

const release = z.strictObject({
  ...surge,
  halfLife: positiveSeconds.prefault('6h').describe('Time in which the added rate halves'),
});

const viewers = z.strictObject({
  leave: share.prefault(0).describe('Share of viewers who leave early'),
  watched: share
    .refine((value) => value > 0, 'must be more than 0')
    .prefault('30%')
    .describe('Mean of the exponential share of a video that a leaver watches'),
  startMidway: share.prefault(0).describe('Share who start at a random position'),
  pause: share.prefault(0).describe('Share who pause once'),
  pauseLength: seconds.prefault('2m').describe('Mean length of a pause'),
  seek: share.prefault(0).describe('Share who jump once to a random position'),
  speed: kilometresPerHour
    .refine((value) => value <= 500, 'must be at most 500km/h')
    .optional()
    .describe('How fast viewers move, also those of a trace; it needs a radio'),
  moving: share.optional().describe('Share who move at that speed; all if absent'),
});

/** The keys under `demand` that shape it over time and say how people watch. */
export const demandShapes = {
  speed: z
    .number()
    .positive()
    .default(1)
    .describe('Factor that brings the requests of a trace closer together'),
  daily: daily.optional().describe('A daily cycle around the mean rate'),
  flashCrowds: z.array(flashCrowd).default([]).describe('Sudden crowds on one video'),
  releases: z
    .array(release)
    .default([])
    .describe('Videos that nobody asks for until they come out'),
  viewers: viewers.prefault({}).describe('How synthetic viewers behave'),
  qualities: z
    .array(z.number().min(0))
    .refine((weights) => weights.some((weight) => weight > 0), 'needs a weight above 0')
    .optional()
    .describe('Weight of each quality, lowest first; equal if absent'),
};
