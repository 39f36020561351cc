export { type PlaybackEvent as Act, playbackEventsOf as actsOf } from '@cellcast/demand';
export { controllerUrl } from './connections';
export { UnreachableError } from './meters';
export { MAX_BATCH } from './protocol';
export type * from './result';
export * from './run';
export { parseThreshold, type Threshold } from './thresholds';
export { requestStream } from './stream';
