import type { KeyRecord, Lease } from '../../store/backend/backend';
import type { ControllerEvent } from '../../store/bus/event-hub';
import type { AreaJob } from '../../store/jobs/commands';
import type { AreaState, JournalEntry } from './area-state';
import type { Change, ChangeResult } from './changes';
import type { AreaClock } from './clock';
import type { OwnerContext } from './context';
import { ROWS_PER_STREAM } from './snapshot-parts';

const LEAST_CHANGES_PER_SNAPSHOT = 50_000;
const SNAPSHOT_EVERY_MS = 300_000;

/** Changes an area and stores the changes. Events go out only once what they tell of is stored. */
export class Journal {
  private changes: Change[] = [];
  private events: ControllerEvent[] = [];
  private snapshotting?: Promise<void>;
  private snapshotMs: number;
  private snapshotCostMs = 0;

  constructor(
    private readonly state: AreaState,
    private readonly clock: AreaClock,
    private readonly lease: Lease,
    private readonly context: OwnerContext,
  ) {
    this.snapshotMs = context.time.steadyMs();
  }

  get pending(): boolean {
    return this.changes.length > 0 || this.events.length > 0;
  }

  /** A change that throws an InputError has changed nothing, and is not journalled. */
  apply(change: Change, onView?: Parameters<AreaState['apply']>[1]): ChangeResult {
    const outcome = this.state.apply(change, onView);
    this.changes.push(change);
    return outcome;
  }

  announce(event: ControllerEvent): void {
    this.events.push(event);
  }

  /** Resolves when everything so far is stored, so that no answer tells of what a crash could undo. */
  async commit(job?: AreaJob, keys: KeyRecord[] = []): Promise<void> {
    const { backend, metrics } = this.context;
    const { changes, events } = this;
    this.changes = [];
    this.events = [];
    if (changes.length === 0 && keys.length === 0) {
      await backend.store.confirm(this.lease);
    } else {
      const entry: JournalEntry = {
        sequence: this.state.sequence + 1,
        clock: this.clock.mark(),
        job: job && [job.id, job.expiresAt],
        changes,
      };
      this.state.record(entry);
      const stop = metrics.storeCommit.startTimer();
      await backend.store.append(this.lease, entry.sequence, JSON.stringify(entry), keys);
      stop();
    }
    this.context.events.publish(events);
  }

  /** A snapshot is due when the journal outgrows it, or has aged and a new one costs under 1% of the time. */
  isSnapshotDue(): boolean {
    const { changesSinceSnapshot, area } = this.state;
    if (this.snapshotting) return false;
    if (changesSinceSnapshot >= Math.max(LEAST_CHANGES_PER_SNAPSHOT, 2 * area.viewerCount))
      return true;
    const ageMs = this.context.time.steadyMs() - this.snapshotMs;
    return ageMs > Math.max(SNAPSHOT_EVERY_MS, 100 * this.snapshotCostMs);
  }

  snapshot(): Promise<void> {
    const written = (this.snapshotting ?? Promise.resolve()).then(() => this.writeSnapshot());
    const done = (): void => {
      if (this.snapshotting === written) this.snapshotting = undefined;
    };
    written.then(done, done);
    return (this.snapshotting = written);
  }

  private async writeSnapshot(): Promise<void> {
    const { backend, metrics, holdLeases, time } = this.context;
    const { area } = this.state;
    await holdLeases(2 * area.viewerCount + ROWS_PER_STREAM * area.streams.length);
    const startMs = time.steadyMs();
    const committed = this.commit();
    const parts = this.state.snapshotParts(this.clock.mark());
    const { sequence } = this.state;
    this.snapshotCostMs = time.steadyMs() - startMs;
    await committed;
    await backend.store.writeSnapshot(this.lease, sequence, parts);
    this.snapshotMs = time.steadyMs();
    metrics.snapshotDuration.observe((this.snapshotMs - startMs) / 1000);
  }
}
