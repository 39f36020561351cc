export { formatNumber, formatPercent, formatSeconds } from '@cellcast/kit';
export * from './text';
export * from './delivery';
export * from './cache';
export * from './input';
export * from './load';
export * from './documents';
export * from './radio';
