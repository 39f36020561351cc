export { checkDocument, checkKey, type Locate } from './documents/check';
export * from './documents/tree';
export * from './parse';
export * from './schema/areas';
export * from './schema/catalog';
export * from './schema/delivery';
export * from './schema/demand';
export * from './schema/radio';
export * from './schema/scenario';
export * from './schema/tables';

// All that a scenario is made of, for those who build or check one.
export {
  EVICTIONS,
  type EvictionName,
  FORWARDINGS,
  type ForwardingName,
  MAX_CACHES,
  MAX_LEVELS,
  MAX_ORIGINS,
  ON_DEMAND_PLACEMENTS,
  type OnDemandPlacement,
  PLACEMENTS,
  PLANNED_PLACEMENTS,
  type PlannedPlacement,
  type TierSize,
  tiersSchema,
  type TiersSettings,
  type Topology,
  topologySchema,
} from '@cellcast/cache';
export { causeOf, counted, listed, nearest, printable, quoted } from '@cellcast/kit';
export {
  cacheSchema,
  type CacheSettings,
  channelCap,
  costSchema,
  type CostSettings,
  type DeliverySettings,
  type SchemeName,
  SCHEMES,
} from '@cellcast/planner';
export {
  BITRATE_RULES,
  type BitrateRuleName,
  playersSchema,
  type PlayersSettings,
} from '@cellcast/player';
export { BANDWIDTHS_MHZ, radioSchema, type RadioSettings } from '@cellcast/radio';
export { terminalSchema, type TerminalSettings } from '@cellcast/scheduler';
export * from '@cellcast/units';
export * from '@cellcast/video';
