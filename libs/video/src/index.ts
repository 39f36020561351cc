import * as segments from './segments';
import * as video from './video';

export * from './bands';
export * from './qualities';
export * from './segments';
export * from './sizes';
export * from './video';
export * from './watch-curve';
export * from './watch-tally';

// `export *` compiles to getters, which are slow in the inner loops that use these.
export const { bytesFrom, peakRateOf } = segments;
export const { bytesOf } = video;
