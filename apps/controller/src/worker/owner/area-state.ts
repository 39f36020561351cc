import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  Area,
  type AreaObserver,
  type AreaSetup,
  type Burst,
  type StoredSnapshot,
} from '@cellcast/area';
import { sumOf } from '@cellcast/kit';
import type { HistoryReading } from '@cellcast/wire';
import type { Store } from '../../store/backend/backend';
import { applyChange, type Change, type ChangeResult } from './changes';
import type { ClockMark } from './clock';
import { History } from './history';
import { Recent } from './recent';
import { fromParts, toParts } from './snapshot-parts';

const JOURNAL_PAGE = 50;
/** How long past its expiry a job is remembered, in case clocks disagree. */
const JOB_MARGIN_MS = 60_000;

export interface JournalEntry {
  sequence: number;
  clock: ClockMark;
  job?: [id: string, expiresAt: number];
  changes: Change[];
}

interface Snapshot {
  sequence: number;
  clock: ClockMark;
  catalogRevision: number;
  plannedRevision: number;
  jobs: [id: string, expiresAt: number][];
  history: HistoryReading[];
  area: StoredSnapshot;
}

/** All that is stored of one area, and the way from the store back to it. */
export class AreaState {
  readonly area: Area;
  readonly history: History;
  readonly recent = new Recent();
  /** The last journal entry made. */
  sequence = 0;
  /** The revisions of the catalogue that the area has, and that its plan was made for. */
  catalogRevision = 0;
  plannedRevision = 0;
  /** The work that a restart would have to replay. */
  changesSinceSnapshot = 0;
  onBurst?: (burst: Burst) => void;
  onDrop: AreaObserver['drop'];
  private doneJobs = new Map<string, number>();

  private constructor(
    open: (observer: AreaObserver) => Area,
    speed: number,
    points?: HistoryReading[],
  ) {
    this.area = open({
      burst: (burst) => {
        this.recent.bursts.add(burst);
        this.onBurst?.(burst);
      },
      drop: (drop) => this.onDrop?.(drop),
    });
    this.history = new History(this.area, speed, points);
  }

  static create(setup: AreaSetup, catalogRevision: number, speed: number): AreaState {
    const state = new AreaState((observer) => new Area(setup, observer), speed);
    state.catalogRevision = catalogRevision;
    return state;
  }

  /** Undefined for an area never stored. `beforeBlocking` is told the rows about to be restored. */
  static async load(
    store: Store,
    key: string,
    speed: number,
    beforeBlocking: (rows: number) => Promise<void>,
  ): Promise<{ state: AreaState; clock: ClockMark } | undefined> {
    const restored = await AreaState.restore(store, key, speed, beforeBlocking);
    const reached = await store.reached(key);
    if (!restored && (reached !== undefined || (await store.readJournal(key, 0, 1)).length > 0))
      throw new Error('its snapshot is missing');
    while (restored) {
      const page = await store.readJournal(key, restored.state.sequence, JOURNAL_PAGE);
      if (page.length === 0) break;
      for (const text of page) restored.clock = restored.state.replay(JSON.parse(text));
      await nextTurn();
    }
    if (restored && restored.state.sequence < (reached ?? 0))
      throw new Error(`its journal ends at entry ${restored.state.sequence} of ${reached}`);
    return restored;
  }

  private static async restore(
    ...[store, key, speed, beforeBlocking]: Parameters<typeof AreaState.load>
  ): ReturnType<typeof AreaState.load> {
    const found = await fromParts<Snapshot>(store.readSnapshot(key));
    if (!found) return undefined;
    const { snapshot, rows } = found;
    await beforeBlocking(rows);
    const state = new AreaState(
      (observer) => Area.restore(snapshot.area, observer),
      speed,
      snapshot.history,
    );
    state.sequence = snapshot.sequence;
    state.catalogRevision = snapshot.catalogRevision;
    state.plannedRevision = snapshot.plannedRevision;
    state.doneJobs = new Map(snapshot.jobs);
    for (const id of state.area.viewerIds()) state.recent.viewerIds.add(id);
    return { state, clock: snapshot.clock };
  }

  apply(change: Change, onView?: Parameters<typeof applyChange>[2]): ChangeResult {
    this.history.advance(change.at);
    const outcome = applyChange(this.area, change, (request, refusal) => {
      if (!refusal) this.recent.viewerIds.add(request.id);
      onView?.(request, refusal);
    });
    if (change.op === 'catalog') this.catalogRevision = change.revision;
    if (change.op === 'adopt') this.plannedRevision = change.catalogRevision;
    return outcome;
  }

  /** Counts an entry whose changes have been applied. */
  record({ sequence, job, changes }: JournalEntry): void {
    this.sequence = sequence;
    if (job) this.doneJobs.set(...job);
    this.changesSinceSnapshot += sumOf(changes, (change) => {
      if (change.op === 'view') return change.requests.length;
      return change.op === 'adopt' ? change.plan.summary.videos.length : 1;
    });
  }

  hasDone(jobId: string): boolean {
    return this.doneJobs.has(jobId);
  }

  forgetOldJobs(storeMs: number): void {
    for (const [id, expiresAt] of this.doneJobs) {
      if (expiresAt + JOB_MARGIN_MS > storeMs) return;
      this.doneJobs.delete(id);
    }
  }

  /** The state as it is at this call, however slowly the parts are read. */
  snapshotParts(clock: ClockMark): Iterable<string> {
    const head: Omit<Snapshot, 'area'> = {
      sequence: this.sequence,
      clock,
      catalogRevision: this.catalogRevision,
      plannedRevision: this.plannedRevision,
      jobs: [...this.doneJobs],
      history: [...this.history.points],
    };
    this.changesSinceSnapshot = 0;
    return toParts(head, this.area.snapshot());
  }

  private replay(entry: JournalEntry): ClockMark {
    if (entry.sequence !== this.sequence + 1) {
      throw new Error(
        `the journal skips from entry ${this.sequence} to ${entry.sequence}; the store has lost data`,
      );
    }
    for (const change of entry.changes) this.apply(change);
    this.record(entry);
    return entry.clock;
  }
}
