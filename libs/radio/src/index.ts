export * from './carrier';
export * from './sessions';
export * from './settings';
