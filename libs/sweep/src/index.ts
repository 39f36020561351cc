export * from './capacity/capacity';
export * from './capacity/result';
export { gridOf } from './grid';
export * from './metrics';
export * from './result';
export { groupsAlong } from './rows';
export * from './study';
export * from './sweep';
