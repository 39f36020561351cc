export { ControllerApplication as Controller } from './application';
export { type Config, DEFAULT_PORT, DEMO_SPEED, type Flags, readConfig } from './core/config';
export { LIMITS } from './core/limits';
