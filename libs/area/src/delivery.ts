import { invariant } from '@cellcast/kit';
import { carrierOf } from '@cellcast/planner';
import type { Carrier } from '@cellcast/radio';
import {
  ChannelPool,
  Flow,
  HybridScheduler,
  type Layout,
  plainLayout,
  PooledScheduler,
  type Range,
  slotSeconds,
  Transmitter,
} from '@cellcast/scheduler';
import type { Stream } from '@cellcast/video';
import type { AreaSetup } from './setup';
import type { Sources } from './sources';
import { UnicastBudget, type UnicastOutlook } from './unicast-budget';
import type { Viewer } from './viewer';

/** The schedulers on their shared channels, and the cells' unicast budgets. */
export class Delivery implements UnicastOutlook {
  readonly carrier: Carrier | undefined;
  readonly air: Transmitter;
  readonly hybrid: HybridScheduler;
  readonly pooled: PooledScheduler;
  readonly slotSeconds: number;
  private readonly budgets: UnicastBudget[] | undefined;
  private readonly layouts: (Layout | null | undefined)[] = [];

  constructor({ settings, cells, siteMap }: AreaSetup, sources: Sources) {
    const carrier = (this.carrier = carrierOf({ settings, linkShares: siteMap?.linkShares }));
    this.slotSeconds = slotSeconds(settings.delivery.segment, settings.radio);
    this.air = new Transmitter(new ChannelPool(carrier), sources);
    this.hybrid = new HybridScheduler(this.air);
    this.pooled = new PooledScheduler(this.air, this.slotSeconds, settings.terminal, sources);
    this.budgets = carrier && cells.map(() => new UnicastBudget(carrier.unicastAirtimeLimit));
  }

  /** New viewers follow this layout from now on; the others keep the one that they came under. */
  assign(stream: Stream, layout: Layout | null | undefined): void {
    this.layouts[stream.index] = layout;
    this.hybrid.assign(stream, layout ?? plainLayout('UNI', stream.lengthSeconds));
  }

  /** Whether the viewer's cell can promise it this much more unicast. */
  hasRoom({ cell, bitsPerAirtime }: Viewer, streams: readonly Stream[]): boolean {
    return this.budgets?.[cell].hasRoom(streams, bitsPerAirtime, this.air.now, this) ?? true;
  }

  /** Whether the cell's whole carrier would hold these streams and all its viewers' as plain unicast. */
  plainUnicastHasRoom({ cell, bitsPerAirtime }: Viewer, streams: readonly Stream[]): boolean {
    return this.budgets?.[cell].plainUnicastHasRoom(streams, bitsPerAirtime) ?? true;
  }

  open(viewer: Viewer, stream: Stream): Flow {
    const scheme = (viewer.hearsMulticast && this.layouts[stream.index]?.scheme) || 'UNI';
    const flow = new Flow(viewer, stream, scheme, viewer.flow);
    (scheme === 'POOLED' ? this.pooled : this.hybrid).open(flow);
    this.enter(flow);
    return flow;
  }

  /** Counts a flow that is opened, or restored, in its cell's budget. */
  enter(flow: Flow): void {
    this.budgets?.[flow.viewer.cell].enter(flow);
  }

  close(flow: Flow): void {
    flow.closed = true;
    this.budgets?.[flow.viewer.cell].leave(flow);
    this.air.endUnicast(flow);
    (flow.scheme === 'POOLED' ? this.pooled : this.hybrid).close(flow);
  }

  mayNeed(flow: Flow): Range[] {
    return [
      ...flow.pendingUnicast(),
      ...(flow.scheme === 'POOLED' ? this.pooled.lacking(flow) : []),
    ];
  }

  /** Takes the newest channels off the air until the cap holds, and answers with the flows that lose by it. */
  setCap(channels: number): Set<Flow> {
    const pool = this.air.channels;
    pool.cap = channels;
    const affected = new Set<Flow>();
    if (pool.inUse <= pool.cap) return affected;
    const onAir = this.air.multicasts.sort((a, b) => b.serial - a.serial);
    for (const channel of onAir.slice(0, pool.inUse - pool.cap)) {
      for (const flow of (channel.kind === 'pooled' ? this.pooled : this.hybrid).preempt(channel)) {
        affected.add(flow);
        this.budgets?.[flow.viewer.cell].track(flow);
      }
    }
    invariant(pool.inUse <= pool.cap, 'a lower cap holds at once');
    return affected;
  }
}
