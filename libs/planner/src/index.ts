export * from './bounds/bound';
export * from './request/caches';
export * from './bounds/hindsight';
export * from './make-plan';
export * from './request/plan';
export * from './request/prices';
export * from './request/settings';
