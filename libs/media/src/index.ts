export * from './library';
export * from './raptorq';
export * from './title';
export * from './digest';
export * from './packaged-stream';
export * from './title-loader';
