export * from './load';
export type * from './plugin';
