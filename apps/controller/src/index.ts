export { type Config, DEFAULT_PORT, DEMO_SPEED, type Flags, readConfig } from './core/config';
export { Controller } from './controller';
export { LIMITS } from './core/limits';
