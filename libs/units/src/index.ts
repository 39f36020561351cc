export * from './limits';
export * from './measures';
export * from './names';
export * from './numbers';
export * from './units';
