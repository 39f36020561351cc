import { z } from 'zod';
import { bitsPerSecond, name, partName, seconds, share, type Size, size } from '@cellcast/units';
import { EVICTION_POLICIES } from '../eviction';

export const ON_DEMAND_PLACEMENTS = [
  'lce',
  'lcd',
  'fixed',
  'probcache',
  'popcache',
  'rtt',
  'rippleprob',
] as const;
export const PLANNED_PLACEMENTS = [
  'planned',
  'faststart',
  'layered',
  'alllayers',
  'dascache',
  'ripplefinder',
  'rippleclassic',
] as const;
/** Plugins add to it. */
export const PLACEMENTS: string[] = [...ON_DEMAND_PLACEMENTS, ...PLANNED_PLACEMENTS];
export const FORWARDINGS = ['shortest', 'nearest', 'cpcs'] as const;

export type OnDemandPlacement = (typeof ON_DEMAND_PLACEMENTS)[number];
export type PlannedPlacement = (typeof PLANNED_PLACEMENTS)[number];
export type ForwardingName = (typeof FORWARDINGS)[number];

export const MAX_CACHES = 4096;
export const MAX_LEVELS = 32;
export const MAX_ORIGINS = 256;

/** A cache's size; `items` counts whole videos or segments, whatever their bytes. */
export type TierSize = Size | { items: number };

/** Reads a value with `schema`, and passes its complaint on as it is, which a union would not. */
function readWith<T>(schema: z.ZodType<T>, value: unknown, context: z.RefinementCtx): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  for (const { message, path } of result.error.issues) {
    context.addIssue({ code: 'custom', message, path });
  }
  return z.NEVER;
}

const scalar = z.union([z.number(), z.string()]);

const tierSize = scalar.transform((value, context): TierSize => {
  const count = /^\s*(\d+)\s*(items?|videos?|segments?|objects?)\s*$/i.exec(String(value));
  return count ? { items: Number(count[1]) } : readWith(size, value, context);
});

/** One value, or a list of them; either way the result is a list. */
function oneOrMore<T>(schema: z.ZodType<T>): z.ZodType<T[], number | string | (number | string)[]> {
  return z
    .union([scalar, z.array(scalar).min(1)])
    .transform((value, context) =>
      Array.isArray(value)
        ? readWith(z.array(schema), value, context)
        : [readWith(schema, value, context)],
    );
}

const price = z.number().min(0);
const linkRate = scalar.transform((value, context): number | null =>
  /^unlimited$/i.test(String(value))
    ? null
    : readWith(
        bitsPerSecond.refine((rate) => rate > 0, 'must be more than 0, or "unlimited"'),
        value,
        context,
      ),
);

const fastStart = z.strictObject({
  beta: z.number().min(0).default(0).describe('Ranks of popularity that one layer is worth'),
  sigma: z.number().positive().default(1).describe('Scales the number of layers sent'),
});

const rtt = z.strictObject({
  beta: z.int().min(1).default(10).describe('Hits that copy a unit to level 2; half announce it'),
  beta2: z.int().min(1).optional().describe('Hits that copy it to level 1; twice beta if absent'),
  entries: z.int().min(1).default(10_000).describe("Announcements that a cache's CPCS holds"),
});

const ripple = z.strictObject({
  eta: z.number().min(0).default(1).describe('Higher values favour steadiness over quality'),
  filter: share.prefault(0.2).describe("rippleprob's factor for a rendition away from its ripple"),
  timeLimit: seconds
    .refine((value) => value > 0, 'must be more than 0')
    .prefault('5s')
    .describe('Time that rippleclassic may take for one solve'),
});

const PER_LEVEL = 'one value, or a list from level 1 up';

export const tiersSchema = z.strictObject({
  topology: z.string().min(1).default('tree').describe('path, tree, or a topology file'),
  levels: z.int().min(1).max(MAX_LEVELS).default(4).describe('Levels of a path or a tree'),
  fanout: z.int().min(1).default(2).describe('Children of a cache in a tree'),
  size: oneOrMore(tierSize)
    .prefault('1%')
    .describe(`Of each cache: a share of the catalogue, bytes, or "100 items"; ${PER_LEVEL}`),
  delay: oneOrMore(seconds)
    .prefault('5ms')
    .describe(`One-way delay of the links below a cache; ${PER_LEVEL}`),
  cost: oneOrMore(price)
    .optional()
    .describe(`Cost of 1 Mbit/s from a cache, cost.cache if absent; ${PER_LEVEL}`),
  bandwidth: oneOrMore(linkRate)
    .prefault('unlimited')
    .describe(`Rate of each link below a cache, which only players feel; ${PER_LEVEL}`),
  origins: z.int().min(1).max(MAX_ORIGINS).default(1).describe('Origins that share the videos'),
  originDelay: oneOrMore(seconds)
    .refine((delays) => delays.length <= 2, 'give one delay, or the least and the most')
    .optional()
    .describe("One-way delay to an origin, or [least, most]; the top level's delay if absent"),
  originBandwidth: linkRate
    .optional()
    .describe("Rate of the link to an origin; the top level's bandwidth if absent"),
  unit: z.enum(['video', 'segment']).default('video').describe('What is cached as one'),
  segment: seconds
    .refine((value) => value >= 0.1, 'must be at least 100ms')
    .prefault('4s')
    .describe('Length of a cached segment'),
  fill: z
    .enum(['range', 'unit'])
    .default('range')
    .describe('What a miss brings in: the range that is sent, or the whole unit'),
  placement: partName(PLACEMENTS).default('lce').describe('What goes in which cache'),
  probability: share.prefault(0.1).describe('Chance of a copy at each cache under `fixed`'),
  probCacheForm: z
    .enum(['icarus', 'paper'])
    .default('icarus')
    .describe("ProbCache with Icarus's exponent, or as in the paper of 2012"),
  eviction: partName(EVICTION_POLICIES.names).default('lru').describe('What a full cache drops'),
  forwarding: z
    .enum(FORWARDINGS)
    .optional()
    .describe('Where a miss looks next; cpcs under `rtt`, else shortest'),
  searchHops: z.int().min(1).default(4).describe('How far `nearest` searches from the eNodeB'),
  fastStart: fastStart.prefault({}).describe('Settings of `faststart`'),
  rtt: rtt.prefault({}).describe('Settings of `rtt` and of `cpcs` forwarding'),
  ripple: ripple.prefault({}).describe('Settings of the RippleCache placements'),
});
export type TiersSettings = z.output<typeof tiersSchema>;

/** A topology file. What a cache or an origin leaves out comes from `tiers`. */
export const topologySchema = z.strictObject({
  caches: z
    .array(
      z.strictObject({
        name,
        parent: name.nullish(),
        size: tierSize.optional(),
        delay: seconds.optional(),
        cost: price.optional(),
        bandwidth: linkRate.optional(),
      }),
    )
    .min(1)
    .max(MAX_CACHES),
  origins: z
    .array(
      z.strictObject({
        name,
        at: name.optional(),
        delay: seconds.optional(),
        bandwidth: linkRate.optional(),
        videos: z.array(name).optional(),
      }),
    )
    .min(1)
    .max(MAX_ORIGINS)
    .optional(),
});
export type Topology = z.output<typeof topologySchema>;
