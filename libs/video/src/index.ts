export * from './bands';
export * from './qualities';
export * from './segments';
export * from './sizes';
export * from './video';
export * from './watch-curve';
export * from './watch-tally';
