import { z } from 'zod';
import { tiersSchema } from '@cellcast/cache';
import { fluteSchema } from '@cellcast/flute';
import { cacheSchema, costSchema, deliveryKeys, SCHEMES } from '@cellcast/planner';
import { playersSchema } from '@cellcast/player';
import { terminalSchema } from '@cellcast/scheduler';
import { partName, positiveSeconds, seconds } from '@cellcast/units';
import { checkDocument, type Locate } from '../documents/check';
import { areaSchema, faultSchema } from './areas';
import { catalogSchema } from './catalog';
import { demandSchema } from './demand';
import { radioSectionSchema } from './radio';

export const deliverySchema = z.strictObject({
  scheme: partName(SCHEMES).default('hmsc').describe('How videos are delivered'),
  ...deliveryKeys,
});

const runSchema = z.strictObject({
  duration: positiveSeconds.prefault('24h').describe('Length of a run, warm-up included'),
  warmup: seconds
    .optional()
    .describe('Time left out of the averages; 2h, or a twelfth of a run of 2h or less'),
  requests: z.int().min(1).optional().describe('Requests that `cellcast cache` measures'),
  warmupRequests: z.int().min(0).optional().describe('Requests that `cellcast cache` runs first'),
});

export const scenarioSchema = z.strictObject({
  seed: z.int().default(1).describe('Seed of every random draw'),
  catalog: catalogSchema.prefault({}).describe('The videos'),
  demand: demandSchema.prefault({}).describe('The requests: modelled, or from a log'),
  delivery: deliverySchema.prefault({}).describe('How videos are sent'),
  terminal: terminalSchema.prefault({}).describe("Limits of a viewer's device"),
  cache: cacheSchema.prefault({}).describe('The planned cache at the base station'),
  cost: costSchema.prefault({}).describe('Prices of traffic'),
  run: runSchema.prefault({}).describe('How long a run lasts'),
  radio: radioSectionSchema
    .optional()
    .describe('The LTE carrier; without it only the channel cap binds'),
  flute: fluteSchema.optional().describe('The packets: their FEC, their loss and their ports'),
  tiers: tiersSchema.optional().describe('Levels of caches between the eNodeBs and the origin'),
  players: playersSchema.optional().describe('Adaptive players for `cellcast cache`'),
  areas: z.array(areaSchema).min(1).max(256).prefault([{}]).describe('The MBSFN areas'),
  faults: z.array(faultSchema).default([]).describe('Failures injected during a run'),
});

/** Plain data in base units, with every default filled in. `loadScenario` makes its paths absolute. */
export type Scenario = z.output<typeof scenarioSchema>;

/** Checks a scenario that is already data, and leaves its paths as they are. Throws an InputError. */
export function parseScenario(document: unknown, locate?: Locate): Scenario {
  return checkDocument(scenarioSchema, document, locate);
}

export function largestCapOf({ areas, delivery }: Scenario): number {
  return Math.max(...areas.map(({ channels = delivery.channels }) => channels));
}
