export { ControllerRefusal, ReceptionError } from './errors';
export * from './player-server';
export * from './receiver';
