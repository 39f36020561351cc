import { Inject, Injectable, Optional } from '@nestjs/common';
import { isInputError } from '@cellcast/kit';
import type { Config } from '../../core/config';
import { CONFIG } from '../../core/core.module';
import { StoreConnector } from '../../store/store-connector';
import { WorkerService } from '../../worker/worker.service';
import { waitUntil } from './wait-until';

/** The one judge of whether this process can do its work. */
@Injectable()
export class Readiness {
  private stage: 'serving' | 'leaving' | 'draining' = 'serving';

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly store: StoreConnector,
    @Optional() private readonly worker?: WorkerService,
  ) {}

  /** Also while it drains. */
  get isLeaving(): boolean {
    return this.stage !== 'serving';
  }

  get isDraining(): boolean {
    return this.stage === 'draining';
  }

  /** Undefined when the process is ready. */
  get notReadyReason(): string | undefined {
    const { connection, outage } = this.store;
    if (this.isLeaving) return 'the server is shutting down';
    if (!connection) return outage;
    if (connection.trouble) return connection.trouble.reason;
    if (this.worker?.leases?.isStarting) return 'areas are being opened';
    return this.config.role === 'worker' ? undefined : connection.lack;
  }

  /** From now on load balancers are turned away, and clients are still served. */
  beginLeaving(): void {
    this.stage = 'leaving';
  }

  /** From now on clients are turned away too. */
  beginDraining(): void {
    this.stage = 'draining';
  }

  /** Resolves when the process is ready or has only others to wait for; rejects if it can never be. */
  untilStarted(): Promise<void> {
    const { store, worker, config } = this;
    return waitUntil(() => {
      const { connection, failure } = store;
      if (this.isLeaving) return true;
      const errors = [failure, ...(worker?.leases?.failedAreas ?? []).map(({ error }) => error)];
      const badInput = errors.find(isInputError);
      if (badInput) throw badInput;
      if (failure && !config.redisUrl) throw failure;
      if (!connection) return failure !== undefined;
      const hasDoneItsPart = !worker || connection.trouble || connection.hasOnlyFailedAreas;
      return Boolean(hasDoneItsPart) || this.notReadyReason === undefined;
    });
  }
}
