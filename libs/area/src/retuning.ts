import { sumOf } from '@cellcast/kit';
import { type Carrier, type Mbsfn, nextBoundary } from '@cellcast/radio';
import { BookedFlow, type Transmission } from '@cellcast/scheduler';
import { type Delivery, unicastUnitsOf, unitsFor } from './delivery';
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

/** What the flows that are not booked lose on another carrier. */
interface Losses {
  channels: Transmission[];
  deafened: Viewer[];
  /** By cell: the most airtime that these flows may then need. */
  kept: number[];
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
      const losses = this.lossesOn(next);
      if (!this.fitsOn(next, losses)) continue;
      this.tune(next, target, retryAt);
      this.moveTo(next, carrier, losses);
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

  private lossesOn({ usableBitsPerSecond, settings }: Carrier): Losses {
    const { delivery } = this;
    const channels = delivery.unbooked();
    let rate = sumOf(channels, (one) => one.bitsPerSecond);
    const cut = channels.filter(
      ({ bitsPerSecond }) => (rate -= bitsPerSecond) + bitsPerSecond > usableBitsPerSecond + 1e-3,
    );
    const losses: Losses = {
      channels: cut,
      deafened: [],
      kept: delivery.budgets.map((_, cell) => delivery.keptIn(cell)),
    };
    for (const viewer of this.viewers.all) {
      if (viewer.flow instanceof BookedFlow || !delivery.listens(viewer)) continue;
      const flows = viewer.flows();
      if (viewer.multicastMcs < settings.mcs) losses.deafened.push(viewer);
      else if (!flows.some((flow) => cut.some((channel) => delivery.takes(flow, channel))))
        continue;
      losses.kept[viewer.cell] += unitsFor(
        flows.map(({ stream }) => stream),
        viewer,
      );
    }
    return losses;
  }

  private fitsOn(next: Carrier, { kept }: Losses): boolean {
    const units = unicastUnitsOf(next);
    return (
      kept.every((own) => own <= units) &&
      this.delivery.booked.fitsOn(next, (cell) => units - kept[cell])
    );
  }

  private moveTo(next: Carrier, old: Carrier, { channels, deafened }: Losses): void {
    const { delivery, viewers, sources } = this;
    const { totals } = readMeters(sources.meters, delivery.air);
    sources.meters.beforeMcs = {
      bytes: multicastBytesOf(totals),
      airtimeSeconds: multicastAirtimeOf(totals, old),
    };
    delivery.preempt(channels);
    for (const viewer of deafened.sort((a, b) => a.serial - b.serial)) viewers.deafen(viewer);
    delivery.booked.moveTo(next);
  }
}

/** Subframes are taken from unicast one at a time, since each one's multicast makes room for the next. */
function stepToward(carrier: Carrier, target: Mbsfn): Carrier {
  const { subframes, mcs } = carrier.settings;
  if (target.subframes <= subframes + 1) return carrier.with(target);
  return carrier.with({ subframes: subframes + 1, mcs: subframes > 0 ? mcs : target.mcs });
}
