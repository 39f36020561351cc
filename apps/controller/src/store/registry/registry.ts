import { requirePlugins } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import type { Store } from '../backend/backend';
import { StoreError } from '../backend/store-errors';
import { Mutex } from '../../core/mutex';
import type { AreaRecord, CatalogEntry, StoredNetwork } from './network';

/** Edits after which the log is rewritten as one entry. */
const COMPACT_EVERY = 1000;

export type RegistryEdit =
  | { op: 'reset'; network: StoredNetwork }
  | { op: 'put-video'; video: CatalogEntry['video']; rate: number }
  | { op: 'remove-video'; id: string }
  | { op: 'add-area'; area: AreaRecord }
  | { op: 'remove-area'; key: string };

type RevisedEdit = RegistryEdit & { revision: number };

/** What an edit did. A reset may stand for edits that this process never saw. */
export type RegistryChange =
  | { of: 'video'; id: string; change: 'put' | 'removed' }
  | { of: 'area'; area: AreaRecord; change: 'added' | 'removed' }
  | { of: 'unknown' };

export class DamagedRegistryError extends Error {}

/** This process's copy of the catalogue and the list of areas, kept as a log of edits in the store. */
export class NetworkRegistry {
  revision = 0;
  catalogRevision = 0;
  nextAreaKey = 0;
  totalWeight = 0;
  scenario!: Scenario;
  plugins: StoredNetwork['plugins'];
  catalog = new Map<string, CatalogEntry>();
  areas: AreaRecord[] = [];
  onChange?: (change: RegistryChange) => void;
  private byId = new Map<string, AreaRecord>();
  private byCell = new Map<string, AreaRecord>();
  private nextOrder = 0;
  private compactedAt = 0;
  private readonly edits = new Mutex();

  private constructor(private readonly store: Store) {}

  /** An empty store takes `first`; any other keeps what it has. */
  static async open(store: Store, first: () => Promise<StoredNetwork>): Promise<NetworkRegistry> {
    const registry = new NetworkRegistry(store);
    await registry.refresh();
    if (registry.revision === 0) {
      await registry.append({ op: 'reset', network: await first() });
      await registry.refresh();
    }
    requirePlugins(registry.plugins);
    return registry;
  }

  area(id: string): AreaRecord | undefined {
    return id === 'default' ? this.areas[0] : this.byId.get(id);
  }

  /** A request that names no area goes to the first that has its cell, or else to the first of all. */
  areaFor(id: string | undefined, cell: string | undefined): AreaRecord | undefined {
    if (id !== undefined) return this.area(id);
    return (cell === undefined ? undefined : this.byCell.get(cell)) ?? this.areas[0];
  }

  areaWithKey(key: string): AreaRecord | undefined {
    return this.areas.find((area) => area.key === key);
  }

  async refresh(): Promise<void> {
    for (const text of await this.store.readRegistry(this.revision)) {
      try {
        this.apply(JSON.parse(text));
      } catch (error) {
        throw new DamagedRegistryError((error as Error).message);
      }
    }
  }

  /** `decide` sees the newest state, and runs again if another process edits first. */
  edit<T extends RegistryEdit>(decide: () => T): Promise<T> {
    return this.edits.run(async () => {
      for (let tried = 0; ;) {
        await this.refresh();
        if (this.revision === tried) throw new StoreError('the store has lost its latest edits');
        tried = this.revision;
        const edit = decide();
        if (this.revision - this.compactedAt >= COMPACT_EVERY && edit.op !== 'remove-area')
          await this.append({ op: 'reset', network: this.network() });
        else if (await this.append(edit)) return edit;
      }
    });
  }

  private async append(edit: RegistryEdit): Promise<boolean> {
    const revision = this.revision + 1;
    const text = JSON.stringify({ ...edit, revision });
    const [replacesAll, makesRoom] = [edit.op === 'reset', edit.op === 'remove-area'];
    const stored = await this.store.appendRegistry(revision, text, replacesAll, makesRoom);
    if (stored) this.apply(JSON.parse(text));
    return stored;
  }

  private network(): StoredNetwork {
    const { scenario, plugins, totalWeight, catalogRevision, nextOrder, nextAreaKey, areas } = this;
    const catalog = [...this.catalog.values()];
    return {
      scenario,
      plugins,
      totalWeight,
      catalogRevision,
      nextOrder,
      nextAreaKey,
      areas,
      catalog,
    };
  }

  private apply(entry: RevisedEdit): void {
    const { revision } = entry;
    if (revision <= this.revision) return;
    const skipped = revision > this.revision + 1;
    if (skipped && entry.op !== 'reset') throw new Error(`edit ${this.revision + 1} is missing`);
    this.revision = revision;
    switch (entry.op) {
      case 'reset': {
        const { catalog, ...rest } = entry.network;
        Object.assign(this, rest);
        this.catalog = new Map(catalog.map((item) => [item.video.id, item]));
        this.compactedAt = revision;
        if (skipped) this.onChange?.({ of: 'unknown' });
        break;
      }
      case 'put-video': {
        const { video, rate } = entry;
        const order = this.catalog.get(video.id)?.order ?? this.nextOrder++;
        this.catalog.set(video.id, { video, rate, order, revision });
        this.catalogRevision = revision;
        this.onChange?.({ of: 'video', id: video.id, change: 'put' });
        break;
      }
      case 'remove-video':
        this.catalog.delete(entry.id);
        this.catalogRevision = revision;
        this.onChange?.({ of: 'video', id: entry.id, change: 'removed' });
        break;
      case 'add-area':
        this.areas = [...this.areas, entry.area];
        this.nextAreaKey++;
        this.onChange?.({ of: 'area', area: entry.area, change: 'added' });
        break;
      case 'remove-area': {
        const area = this.areaWithKey(entry.key);
        this.areas = this.areas.filter((other) => other !== area);
        if (area) this.onChange?.({ of: 'area', area, change: 'removed' });
      }
    }
    if (this.catalogRevision === revision && entry.op !== 'reset') return;
    this.byId = new Map(this.areas.map((area) => [area.id, area]));
    this.byCell = new Map(
      this.areas
        .toReversed()
        .flatMap((area) => area.setup.cells.map(({ id }) => [id, area] as const)),
    );
  }
}
