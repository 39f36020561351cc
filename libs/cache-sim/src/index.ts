export type * from './result';
export { studyCaches } from './study';
