import { Injectable } from '@nestjs/common';
import { Problem } from '../core/answer';
import { ProcessMetrics } from '../core/process-metrics';
import { unknownArea } from '../core/unknown-ids';
import type { AreaRecord } from '../network/network';
import type { NetworkRegistry, RegistryEdit } from '../network/registry';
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
    throw new Problem(
      'unavailable',
      'the store cannot be reached, and nothing was changed; send the request again after a pause',
    );
  }

  async latest(): Promise<NetworkRegistry> {
    const registry = this.cached();
    await registry.refresh();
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
    const edit = await registry.edit(() => decide(registry));
    if (edit.op === 'add-area' || edit.op === 'remove-area') this.store.connection?.beatNow();
    return edit;
  }
}
