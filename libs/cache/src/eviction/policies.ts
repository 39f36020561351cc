// Each name here is a value of `tiers.eviction`.
export { Lru as lru } from './queues';
export { Lfu as lfu } from './lfu';
export { Fifo as fifo, Mru as mru } from './queues';
export { RandomEviction as random } from './random';
export { Sieve as sieve } from './sieve';
export { S3Fifo as s3fifo } from './s3-fifo';
