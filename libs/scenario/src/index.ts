export { checkDocument, checkKey, type Locate } from './documents/check';
export * from './documents/tree';
export * from './schema/areas';
export * from './schema/catalog';
export * from './schema/demand';
export * from './schema/radio';
export * from './schema/scenario';
export * from './schema/tables';

// All that a scenario is made of, for those who build or check one.
export {
  EVICTIONS,
  FORWARDINGS,
  MAX_CACHES,
  MAX_LEVELS,
  MAX_ORIGINS,
  ON_DEMAND_PLACEMENTS,
  PLACEMENTS,
  PLANNED_PLACEMENTS,
  tiersSchema,
  topologySchema,
} from '@cellcast/cache';
export { causeOf, counted, listed, nearest, printable, quoted } from '@cellcast/kit';
export { cacheSchema, channelCap, costSchema, SCHEMES } from '@cellcast/planner';
export { BITRATE_RULES, playersSchema, type PlayersSettings } from '@cellcast/player';
export { BANDWIDTHS_MHZ, radioSchema, type RadioSettings } from '@cellcast/radio';
export { terminalSchema } from '@cellcast/scheduler';
export * from '@cellcast/units';
export * from '@cellcast/video';
