import { Inject, Injectable, Optional } from '@nestjs/common';
import { isInputError } from '@cellcast/kit';
import type { Config } from '../core/config';
import { CONFIG } from '../core/core.module';
import { describeOutage, StoreConnector } from '../store/store-connector';
import { WorkerService } from '../worker/worker.service';
import { waitUntil } from './wait-until';

/** The one judge of whether this process can do its work. */
@Injectable()
export class Readiness {
  private draining = false;

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly store: StoreConnector,
    @Optional() private readonly worker?: WorkerService,
  ) {}

  get isDraining(): boolean {
    return this.draining;
  }

  /** Undefined when the process is ready. */
  get notReadyReason(): string | undefined {
    const { store, worker } = this;
    if (this.draining) return 'the server is shutting down';
    if (!store.connection) return describeOutage(store.failure);
    if (worker?.failure) return 'an area cannot be opened; see the log';
    if (worker?.isOpeningAreas) return 'areas are being opened';
    if (this.config.role === 'worker') return undefined;
    const { registry, membership, dispatcher } = store.connection;
    if (registry.areas.every(({ key }) => worker?.owns(key) || membership?.areas.get(key)))
      return undefined;
    return dispatcher.open ? 'an area has no owner yet' : 'no worker is running';
  }

  /** From now on load balancers and clients are turned away. */
  beginDraining(): void {
    this.draining = true;
  }

  /** Resolves when the process is ready or has only others to wait for; rejects if it can never be. */
  untilStarted(): Promise<void> {
    const { store, worker, config } = this;
    return waitUntil(() => {
      if (this.draining || this.notReadyReason === undefined) return true;
      if (!worker && store.connection) return true;
      const failure = store.failure ?? worker?.failure;
      if (failure && (isInputError(failure) || !config.redisUrl)) throw failure;
      return failure !== undefined;
    });
  }
}
