export * from './build-area';
export * from './coverage';
export * from './network';
export * from './router';
export * from './sizing';
export * from './trace-areas';
