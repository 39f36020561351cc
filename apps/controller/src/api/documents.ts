import { z } from 'zod';
import { PROBLEMS } from '../core/answer';

// The shapes of answers, for the API's description. Later releases may add fields to any of them.

const number = (description: string): z.ZodNumber => z.number().describe(description);
const text = (description: string): z.ZodString => z.string().describe(description);
const clock = (what: string): z.ZodNumber => number(`${what}, in seconds on the area's clock`);

export const problem = z
  .looseObject({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: text('The place, the cause and the fix'),
    code: z.enum(Object.keys(PROBLEMS)),
    blocked: z
      .boolean()
      .optional()
      .describe('The request was sound, and the network could not carry it'),
  })
  .meta({ id: 'Problem', description: 'An RFC 9457 problem document' });

const passage = {
  start: clock('When it begins'),
  end: clock('When it ends'),
  from: number('First position sent, in seconds of video'),
  to: number('Last position sent'),
};

const viewerFields = {
  id: z.string(),
  video: z.string(),
  cell: z.string(),
  quality: z.int(),
  state: z.enum(['playing', 'paused']),
  at: clock('When it began to play from `from`, or paused there'),
  from: number('A position, in seconds of video'),
  endsAt: clock('When the area forgets the viewer'),
  streams: z
    .array(
      z.looseObject({
        level: z.int().describe('The layer or rendition, from 1'),
        scheme: z.string(),
        unicast: z.array(z.looseObject(passage)).describe('What is sent to this viewer alone'),
        multicast: z
          .array(z.looseObject({ ...passage, channel: z.int(), tmgi: z.string().optional() }))
          .describe('Listen to `channel` from `start` to `end`, and keep positions `from` to `to`'),
        segmentSeconds: z
          .number()
          .optional()
          .describe("Pooled delivery announces each slot's segments as it begins"),
      }),
    )
    .describe('How to receive the video'),
};

export const reception = z
  .looseObject({
    ...viewerFields,
    area: z.string(),
    time: z.iso.datetime().describe('The wall time of `at`'),
  })
  .meta({ id: 'Reception' });

export const briefReception = reception
  .pick({ id: true, video: true, area: true, at: true })
  .meta({ id: 'BriefReception', description: 'The answer under `Prefer: return=minimal`' });

export const batchResults = z.looseObject({
  results: z
    .array(
      z.union([
        reception.extend({ status: z.literal(201) }),
        briefReception.extend({ status: z.literal(201) }),
        problem,
      ]),
    )
    .describe('One for each request, in order'),
});

const paging = {
  total: z.int(),
  next: z.string().nullable().describe('The cursor of the next page; null on the last'),
};

export function page(item: z.ZodType, more: z.ZodRawShape = {}): z.ZodType {
  return z.looseObject({ ...more, items: z.array(item), ...paging });
}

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

export const area = z
  .looseObject({
    id: z.string(),
    weight: z.number(),
    cells: z.array(z.looseObject({ id: z.string(), weight: z.number() })),
  })
  .meta({ id: 'Area' });

export const fault = z
  .looseObject({
    id: z.int(),
    at: clock('When it was injected'),
    cache: z.string().optional(),
    cell: z.string().optional(),
    channels: z.int().optional(),
    duration: number('Seconds').optional(),
  })
  .meta({ id: 'Fault' });

const byMode = z.looseObject({ unicast: z.number(), multicast: z.number() });
const bySource = z.looseObject({ origin: byMode, cache: byMode }).meta({ id: 'BySource' });
const settings = z
  .looseObject({})
  .describe('The delivery, terminal, cache, cost and radio sections in force, in base units');
const forecast = {
  predictedCost: z
    .number()
    .nullable()
    .describe("The plan's mean cost; null where only a simulation can tell"),
  lowerBound: z.number().nullable(),
};
const numbers = (...names: string[]): z.ZodRawShape =>
  Object.fromEntries(names.map((name) => [name, z.number()]));

export const tier = z
  .looseObject(
    numbers(
      'level',
      'caches',
      'occupancyBytes',
      'capacityBytes',
      'lookups',
      'hits',
      'servedBytes',
      'passedBytes',
      'backhaulBytes',
    ),
  )
  .meta({ id: 'Tier' });

export const areaStatus = z
  .looseObject({
    id: z.string(),
    worker: text('The process that owns the area'),
    at: clock('The instant of this reading'),
    time: z.iso.datetime(),
    settings,
    ...forecast,
    tiered: z.boolean().describe('Whether cache tiers stand in for `settings.cache`'),
    cost: number('Cost now'),
    costSeconds: number('Its rise over the rise of `at` is the mean cost between two readings'),
    unicastCost: number('Cost now of plain unicast from the origin to the same viewers'),
    ...numbers(
      'unicastCostSeconds',
      'requests',
      'blocked',
      'dropped',
      'viewers',
      'refillBytes',
      'catalogBytes',
    ),
    ...numbers('channels', 'channelCap', 'peakChannels', 'replans', 'draws', 'hops'),
    bytes: bySource,
    mbps: bySource,
    faults: z.array(fault),
    tiers: z.array(tier),
    cells: z.array(
      z.looseObject({
        id: z.string(),
        up: z.boolean(),
        ...numbers(
          'viewers',
          'requests',
          'blocked',
          'unicastBytes',
          'cachedBytes',
          'unicastAirtime',
          'unicastAirtimeSeconds',
        ),
      }),
    ),
    radio: z
      .looseObject(
        numbers(
          'multicastMbps',
          'usableMbps',
          'multicastAirtime',
          'unicastAirtimeLimit',
          'multicastAirtimeSeconds',
        ),
      )
      .optional(),
  })
  .meta({ id: 'AreaStatus' });

export const info = z.looseObject({
  version: z.string(),
  demo: z.boolean().describe('Whether the controller makes up viewers of its own'),
  speed: number("Seconds on an area's clock for each second on the wall"),
  store: z.enum(['embedded', 'redis']),
});

export const status = info.extend({
  areas: z.array(areaStatus),
  unavailable: z.array(z.string()).describe('Areas whose owner did not answer'),
});

const plannedVideo = z.looseObject({
  id: z.string(),
  scheme: z.string(),
  channels: z.number().nullable(),
  mbps: z.number().nullable(),
});

export const plan = z
  .looseObject({
    cost: forecast.predictedCost,
    originMbps: z.number().nullable(),
    cacheMbps: z.number().nullable(),
    lowerBound: z.number(),
    channelsUsed: z.number(),
    videos: z.array(plannedVideo),
    ...paging,
    settings,
  })
  .meta({
    id: 'Plan',
    description: 'What `cellcast plan --json` prints for one area, with its videos paged',
  });

export const preview = plan.extend({
  predictedCost: z.number(),
  simulated: z.boolean().describe('Whether `predictedCost` comes from a short simulation'),
  current: z.looseObject(forecast).describe('The plan in force'),
});

export const channels = page(
  z.looseObject({
    channel: z.int(),
    video: z.string(),
    level: z.int(),
    kind: z.enum(['staggered', 'loop', 'pooled']),
    bitsPerSecond: z.number(),
    source: z.enum(['origin', 'cache']),
    tmgi: z.string().optional(),
    pmch: z.int().optional(),
    ...passage,
  }),
  { at: clock('The instant of this reading') },
);

export const cache = page(
  z.looseObject({
    cache: z.string(),
    video: z.string(),
    ...numbers('tier', 'level', 'from', 'to'),
  }),
  { tiers: z.array(tier) },
);

export const history = z.looseObject({
  stepSeconds: z.number(),
  points: z
    .array(
      z.looseObject({
        ...numbers(
          'at',
          'cost',
          'unicastCost',
          'requestsPerSecond',
          'viewers',
          'channels',
          'channelCap',
        ),
        ...forecast,
        mbps: bySource,
        multicastMbps: z.number().optional(),
      }),
    )
    .describe('Costs, rates and bandwidth are means over the step that ends at `at`'),
});

export const timeline = z.looseObject({
  at: clock('The instant of this reading'),
  video: video.pick({ id: true, title: true, length: true }),
  plan: z.array(plannedVideo),
  bursts: z.array(
    z.looseObject({
      ...passage,
      level: z.int(),
      onAir: z.boolean(),
      cached: number('Seconds of it that came from a cache'),
      channel: z.int().optional().describe('Multicast has this'),
      request: z.string().optional().describe('Unicast has this'),
    }),
  ),
  viewers: z.array(z.looseObject(viewerFields)),
});

export const probe = z.looseObject({ status: z.string() });
