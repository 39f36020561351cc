export * from './errors';
export * from './hash';
export * from './heap';
export * from './numbers';
export * from './random';
export * from './statistics';
