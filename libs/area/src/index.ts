export * from './area';
export * from './messages';
export * from './setup';
export type { AreaSnapshot } from './snapshot';
export * from './status';
export { migrateSetup, type StoredSnapshot } from './migrate';
export { megabitsOf } from './meters';
