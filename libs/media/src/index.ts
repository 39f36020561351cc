export * from './library';
export * from './raptorq';
export * from './title';
export * from './digest';
