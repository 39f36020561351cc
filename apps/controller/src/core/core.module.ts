import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { type DynamicModule, Module } from '@nestjs/common';
import type { Config } from './config';
import { createLogger } from './log';
import { ProcessMetrics } from './process-metrics';
import type { TimeSource } from './time';

export const CONFIG = Symbol('Config');
export const LOGGER = Symbol('Logger');
export const TIME = Symbol('TimeSource');
/** Names this process among those that share a store. Older names sort first. */
export const PROCESS_NAME = Symbol('process name');

function newProcessName(): string {
  return `${Date.now().toString(36)}${randomBytes(2).toString('hex')}-${hostname()}-${process.pid}`;
}

/** What every module may inject: the settings, the log, the time and the process's metrics. */
@Module({})
export class CoreModule {
  static forRoot(config: Config, time: TimeSource): DynamicModule {
    return {
      module: CoreModule,
      global: true,
      providers: [
        { provide: CONFIG, useValue: config },
        { provide: TIME, useValue: time },
        { provide: LOGGER, useFactory: () => createLogger(config.logLevel) },
        { provide: PROCESS_NAME, useFactory: newProcessName },
        ProcessMetrics,
      ],
      exports: [CONFIG, TIME, LOGGER, PROCESS_NAME, ProcessMetrics],
    };
  }
}
