import { Injectable } from '@nestjs/common';
import { StoreError, WritesRefusedError } from './backend/store-errors';
import { Problem } from '../core/answer';
import { withDeadline } from '../core/deadline';
import { LIMITS } from '../core/limits';
import { ProcessMetrics } from '../core/process-metrics';
import { unknownArea } from '../core/unknown-ids';
import { notTaken } from './jobs/dispatcher';
import type { AreaRecord } from './registry/network';
import type { NetworkRegistry, RegistryEdit } from './registry/registry';
import { StoreConnector } from './store-connector';

/** The catalogue and the list of areas, on whichever connection is open. Without one, each call is a 503. */
@Injectable()
export class RegistryService {
  constructor(
    private readonly store: StoreConnector,
    private readonly metrics: ProcessMetrics,
  ) {}

  /** This process's copy, which may lack another process's last edits. */
  cached(): NetworkRegistry {
    if (this.store.connection) return this.store.connection.registry;
    this.metrics.rejected.inc({ reason: 'unavailable' });
    throw new Problem(notTaken(this.store.outage));
  }

  async latest(): Promise<NetworkRegistry> {
    const registry = this.cached();
    await this.answerOf(registry.refresh(), false);
    return registry;
  }

  /** Throws a 404 if there is none. */
  async areaNamed(id: string): Promise<AreaRecord> {
    const area = this.cached().area(id) ?? (await this.latest()).area(id);
    if (!area) throw new Problem(unknownArea(id));
    return area;
  }

  async areaWithKey(key: string): Promise<AreaRecord | undefined> {
    return this.cached().areaWithKey(key) ?? (await this.latest()).areaWithKey(key);
  }

  /** Gives the edit that was stored. `decide` runs again if another process edits first. */
  async edit<T extends RegistryEdit>(decide: (registry: NetworkRegistry) => T): Promise<T> {
    const registry = this.cached();
    const edit = await this.answerOf(
      registry.edit(() => decide(registry)),
      true,
    );
    if (edit.op === 'add-area' || edit.op === 'remove-area') this.store.connection?.beatNow();
    return edit;
  }

  private async answerOf<T>(work: Promise<T>, mayChange: boolean): Promise<T> {
    const { connection } = this.store;
    const watched = work.catch((error: Error) => {
      if (error instanceof StoreError && !(error instanceof WritesRefusedError))
        connection?.lose(error);
      throw error;
    });
    try {
      return await withDeadline(watched, LIMITS.answerMs, () => {
        throw new StoreError('the store does not answer');
      });
    } catch (error) {
      if (!(error instanceof StoreError)) throw error;
      this.metrics.rejected.inc({ reason: 'unavailable' });
      if (!mayChange || error instanceof WritesRefusedError)
        throw new Problem(notTaken(error.reason));
      throw new Problem(
        'unconfirmed',
        `${error.reason}. The change may have been stored; read it to see`,
      );
    }
  }
}
