export * from './audit/audit';
export * from './blocking-run';
export * from './log-lines';
export * from './plan-scenario';
export * from './result';
export * from './simulate';
export * from './trial';
