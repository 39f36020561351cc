import { PartTable, type Random } from '@cellcast/kit';
import type { Eviction } from './eviction';
import { Lfu } from './lfu';
import { Fifo, Lru, Mru } from './queues';
import { RandomEviction } from './random';
import { S3Fifo } from './s3-fifo';
import { Sieve } from './sieve';

export type { Eviction };
export type EvictionName = string;

const BUILT_IN: Record<EvictionName, (random: Random, room: number) => Eviction> = {
  lru: () => new Lru(),
  lfu: () => new Lfu(),
  fifo: () => new Fifo(),
  mru: () => new Mru(),
  random: (random) => new RandomEviction(random),
  sieve: () => new Sieve(),
  s3fifo: (random, room) => new S3Fifo(random, room),
};
export const EVICTIONS = Object.keys(BUILT_IN);

/** `room` is the store's, in bytes or in units. `belady` must know the future, so `cellcast cache` makes it. */
export const EVICTION_POLICIES = new PartTable('tiers.eviction', BUILT_IN, [
  ...EVICTIONS,
  'belady',
]);
