export * from './build-area';
export * from './network';
export * from './router';
export * from './trace-areas';
