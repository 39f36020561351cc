import { z } from 'zod';
import { AIRTIME_IDEAS } from '@cellcast/scheduler';
import { positiveSeconds, seconds, share, size } from '@cellcast/units';

export const channelCap = z.int().min(0).max(10_000);

/** The keys of `delivery` beside `scheme`, whose names are known only once all schemes are. */
export const deliveryKeys = {
  channels: channelCap.default(200).describe('The cap on multicast channels in an area'),
  only: z.enum(['hfm', 'hhm']).optional().describe('Keep hmsc to one of its two multicast schemes'),
  segment: seconds
    .refine((value) => value >= 0.1, 'must be at least 100ms')
    .prefault('4s')
    .describe('Segment and slot length of pooled delivery'),
  ahead: seconds
    .optional()
    .describe('Under airtime: the most play time that unicast is sent ahead; no limit if absent'),
  without: z
    .array(z.enum(AIRTIME_IDEAS))
    .optional()
    .describe('Under airtime: ideas to turn off, to see what each gains'),
  replan: seconds
    .refine((value) => value >= 1, 'must be at least 1s')
    .optional()
    .describe('Learn the rates and replan this often; without it the plan is fixed'),
  memory: positiveSeconds
    .prefault('1h')
    .describe('Time constant of the moving average that learns the rates'),
  hysteresis: share.prefault('3%').describe('Saving that a new plan must promise'),
};

/** One of `SCHEMES`. */
export type SchemeName = string;
export type DeliverySettings = { scheme: SchemeName } & z.output<z.ZodObject<typeof deliveryKeys>>;

export const cacheSchema = z.strictObject({
  policy: z.enum(['none', 'hot', 'segment']).default('segment').describe('What the cache holds'),
  size: size.prefault('10%').describe('A share of the catalogue, or bytes'),
});
export type CacheSettings = z.output<typeof cacheSchema>;

export const costSchema = z.strictObject({
  origin: z.number().min(0).default(1).describe('Cost of 1 Mbit/s from the origin'),
  cache: z.number().min(0).default(0.001).describe('Cost of 1 Mbit/s from a cache'),
  airtime: z.number().min(0).default(0).describe("Cost of one cell's whole carrier; needs a radio"),
});
export type CostSettings = z.output<typeof costSchema>;
