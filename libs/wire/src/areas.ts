import { z } from 'zod';
import type { PlanSettings, PlanSummary, VideoPlan } from '@cellcast/planner';
import { clock, type DocumentOf, number, numbers, page, pageFields, paging, text } from './fields';
import { sessionFields, transmissionFields, viewerFields } from './requests';
import { video } from './videos';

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
const savings = z
  .looseObject({ cache: z.number(), multicast: z.number() })
  .meta({ id: 'Savings', description: "They add up to plain unicast's cost less the cost" });
const refusals = {
  blocked: number('Requests turned away: the cell was full or down, or the viewer out of coverage'),
  outOfCoverage: number('Those of them that were out of coverage'),
  blockedByMulticast: number(
    "Those for which plain unicast had room, beside all the cell's viewers",
  ),
};
const settings = z
  .looseObject({})
  .describe(
    'The delivery, terminal, cache, cost and radio sections in force, in base units',
  ) as z.ZodType as z.ZodType<PlanSettings>;
const forecast = {
  predictedCost: z
    .number()
    .nullable()
    .describe("The plan's mean cost; null where only a simulation can tell"),
  lowerBound: z.number().nullable(),
};

const mbsfn = z.looseObject(numbers('subframes', 'mcs'));

const tier = z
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
    savings,
    savingsSeconds: savings,
    ...refusals,
    ...numbers(
      'unicastCostSeconds',
      'requests',
      'dropped',
      'viewers',
      'refillBytes',
      'catalogBytes',
    ),
    ...numbers('channels', 'channelCap', 'peakChannels', 'replans', 'draws', 'hops'),
    droppedOutOfCoverage: number('Those of the dropped viewers who had moved out of coverage'),
    moves: number('New places of viewers'),
    handovers: number('Those of them in another cell'),
    unwatchedBytes: number('Sent ahead by unicast, and never played'),
    bytes: bySource,
    mbps: bySource,
    faults: z.array(fault),
    tiers: z.array(tier),
    cells: z.array(
      z.looseObject({
        id: z.string(),
        up: z.boolean(),
        ...refusals,
        backlogSeconds: number('The time of its whole carrier that its booked unicast will take'),
        ...numbers(
          'viewers',
          'requests',
          'unicastBytes',
          'cachedBytes',
          'unicastAirtime',
          'unicastAirtimeSeconds',
        ),
      }),
    ),
    radio: z
      .looseObject({
        ...mbsfn.shape,
        pending: mbsfn.optional().describe('What the plan asks for, until that is in force'),
        ...numbers(
          'multicastMbps',
          'usableMbps',
          'multicastAirtime',
          'unicastAirtimeLimit',
          'multicastAirtimeSeconds',
        ),
      })
      .optional(),
  })
  .meta({ id: 'AreaStatus' });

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
    savings: savings.nullable().optional(),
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

export const channels = z.looseObject({
  at: clock('The instant of this reading'),
  ...pageFields(
    z.looseObject({
      channel: z.int(),
      video: z.string(),
      level: z.int(),
      kind: z.enum(['staggered', 'loop', 'pooled']),
      bitsPerSecond: z.number(),
      source: z.enum(['origin', 'cache']),
      tmgi: z.string().optional(),
      pmch: z.int().optional(),
      ...sessionFields,
      reservedBitsPerSecond: number(
        'Under `--flute`: the most that its IP packets take in a wall second',
      ).optional(),
      ...transmissionFields,
    }),
  ),
});

export const cache = z.looseObject({
  tiers: z.array(tier),
  ...pageFields(
    z.looseObject({
      cache: z.string(),
      video: z.string(),
      ...numbers('tier', 'level', 'from', 'to'),
    }),
  ),
});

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
        // Absent from the points that an earlier release stored.
        totals: z
          .looseObject({ requests: number('Admitted'), ...refusals })
          .optional()
          .describe("Since the area's start"),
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
      ...transmissionFields,
      level: z.int(),
      onAir: z.boolean(),
      cached: number('Seconds of it that came from a cache'),
      channel: z.int().optional().describe('Multicast has this'),
      request: z.string().optional().describe('Unicast has this'),
    }),
  ),
  viewers: z.array(z.looseObject(viewerFields)),
});

export const faults = page(fault);

export type AreaDocument = DocumentOf<typeof area>;
export type AreaStatusDocument = DocumentOf<typeof areaStatus>;
export type FaultDocument = DocumentOf<typeof fault>;
export type HistoryDocument = DocumentOf<typeof history>;
export type HistoryReading = HistoryDocument['points'][number];
export type TimelineDocument = DocumentOf<typeof timeline>;
export type BurstDocument = TimelineDocument['bursts'][number];

// A plan has all the planner's fields, of which its schema names the chief ones.
export type PlanRow = VideoPlan & { title?: string };
type WholePlan = Omit<PlanSummary, 'videos'> & { videos: PlanRow[] };
export type PlanDocument = WholePlan & Omit<DocumentOf<typeof plan>, 'videos'>;
export type PreviewDocument = WholePlan & Omit<DocumentOf<typeof preview>, 'videos'>;

/** What an area's owner answers to each command. */
export interface OwnerDocuments {
  status: AreaStatusDocument;
  plan: PlanDocument;
  replan: PlanDocument;
  preview: PreviewDocument;
  channels: DocumentOf<typeof channels>;
  cache: DocumentOf<typeof cache>;
  history: HistoryDocument;
  timeline: TimelineDocument;
  faults: DocumentOf<typeof faults>;
  fault: FaultDocument;
  mend: undefined;
}
