import { type Carrier, type Mbsfn, nextBoundary } from '@cellcast/radio';
import type { ExtraUnicast, Terminal } from '@cellcast/scheduler';
import type { Delivery } from './delivery';
import type { AreaObserver } from './messages';
import { multicastAirtimeOf, multicastBytesOf, readMeters } from './meters';
import type { Sources } from './sources';
import type { Viewer } from './viewer';
import type { Viewers } from './viewers';

/** A change that must wait is tried no more often than this, however short the modification period. */
const RETRY_SECONDS = 5;

export interface RetuningSnapshot {
  inForce: Mbsfn;
  waiting?: [target: Mbsfn, at: number];
}

/**
 * Changes the subframes and the MCS at the first modification boundary at which every admitted viewer
 * can still be kept. Until then new viewers must fit both carriers, so that boundary comes.
 */
export class Retuning {
  target: Mbsfn | undefined;
  nextWakeAt = Infinity;

  constructor(
    private readonly delivery: Delivery,
    private readonly viewers: Viewers,
    private readonly sources: Sources,
    private readonly observer: AreaObserver,
  ) {}

  private get carrier(): Carrier {
    return this.delivery.carrier as Carrier;
  }

  aim(target: Mbsfn, now: number): void {
    this.tune(this.carrier, target, nextBoundary(now, this.carrier.settings.modificationPeriod));
  }

  /** Whether the carrier changed. */
  wake(now: number): boolean {
    const { carrier } = this;
    const target = this.target as Mbsfn;
    const retryAt = nextBoundary(now + RETRY_SECONDS, carrier.settings.modificationPeriod);
    for (const next of [carrier.with(target), stepToward(carrier, target)]) {
      const changes = this.changesFor(next);
      if (!changes) continue;
      this.tune(next, target, retryAt);
      this.moveOn(carrier, changes);
      this.observer.carrier?.({
        at: now,
        subframes: next.settings.subframes,
        mcs: next.settings.mcs,
      });
      return true;
    }
    this.nextWakeAt = retryAt;
    return false;
  }

  snapshot(): RetuningSnapshot | undefined {
    if (!this.delivery.carrier) return undefined;
    const { subframes, mcs } = this.carrier.settings;
    return { inForce: { subframes, mcs }, waiting: this.target && [this.target, this.nextWakeAt] };
  }

  restore({ inForce, waiting = [inForce, Infinity] }: RetuningSnapshot): void {
    this.tune(this.carrier.with(inForce), ...waiting);
  }

  private tune(carrier: Carrier, target: Mbsfn, wakeAt: number): void {
    const { subframes, mcs } = carrier.settings;
    const isThere = subframes === target.subframes && mcs === target.mcs;
    this.target = isThere ? undefined : target;
    this.nextWakeAt = isThere ? Infinity : wakeAt;
    this.delivery.tune(carrier, isThere ? carrier : stepToward(carrier, target));
    this.sources.priceAir(carrier.settings);
  }

  /** What each scheduler must do on this carrier, if every cell could keep its promises there. */
  private changesFor(next: Carrier): (() => Terminal[])[] | undefined {
    const { cells, schedulers } = this.delivery;
    const extra = cells.all.map((): ExtraUnicast => ({ reservedUnits: 0, needs: new Map() }));
    const changes = schedulers.map((scheduler) => {
      const own = this.viewers.all.filter(({ flow }) => flow?.scheduler === scheduler);
      return scheduler.retune(next, own, extra);
    });
    return cells.holdOn(next, extra) ? changes : undefined;
  }

  private moveOn(old: Carrier, changes: (() => Terminal[])[]): void {
    const { delivery, viewers, sources } = this;
    const { totals } = readMeters(sources.meters, delivery.air);
    sources.meters.beforeMcs = {
      bytes: multicastBytesOf(totals),
      airtimeSeconds: multicastAirtimeOf(totals, old),
    };
    for (const change of changes)
      for (const viewer of change().sort((a, b) => a.serial - b.serial))
        viewers.restartByUnicast(viewer as Viewer);
    for (const cell of delivery.cells.all) cell.reschedule();
  }
}

/** Subframes are taken from unicast one at a time, since each one's multicast makes room for the next. */
function stepToward(carrier: Carrier, target: Mbsfn): Carrier {
  const { subframes, mcs } = carrier.settings;
  if (target.subframes <= subframes + 1) return carrier.with(target);
  return carrier.with({ subframes: subframes + 1, mcs: subframes > 0 ? mcs : target.mcs });
}
