export * from './limits';
export * from './measures';
export * from './numbers';
export * from './units';
