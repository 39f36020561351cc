export * from './library';
export * from './raptorq';
export * from './common/title';
export * from './common/digest';
export * from './packaged-stream';
export * from './title-loader';
