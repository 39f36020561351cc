import { Injectable } from '@nestjs/common';
import type { Answer } from '../core/answer';
import { ProcessMetrics } from '../core/process-metrics';
import { type Command, sizeOf } from './jobs/commands';
import { notTaken } from './jobs/dispatcher';
import { StoreConnector } from './store-connector';

/** Sends commands to the areas' owners, on whichever connection is open. */
@Injectable()
export class CommandService {
  constructor(
    private readonly store: StoreConnector,
    private readonly metrics: ProcessMetrics,
  ) {}

  /** Requests that wait for their answer. */
  get depth(): number {
    return this.store.connection?.dispatcher.depth ?? 0;
  }

  /** Never rejects: an overload or an outage is an answer too. */
  send(areaKey: string, command: Command): Promise<Answer[]> {
    const { connection } = this.store;
    if (connection) return connection.dispatcher.submit(areaKey, command);
    this.metrics.rejected.inc({ reason: 'unavailable' }, sizeOf(command));
    return Promise.resolve([notTaken(this.store.outage)]);
  }
}
