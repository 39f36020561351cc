import { BITS_PER_MEGABIT } from '@cellcast/kit';
import {
  isAlwaysOn,
  type Layout,
  type Loop,
  loopsOf,
  type TerminalSettings,
} from '@cellcast/scheduler';
import { peakRateOf, type Stream, WatchCurve, watchCurveOf, type Watching } from '@cellcast/video';
import { boundWithPricedCache } from '../bounds/bound';
import type { Prices } from '../request/prices';
import { headLoads, type Load, loopLoad, peakPace, unicastLoads } from '../traffic/traffic';
import { type Family, MAX_CHANNELS_PER_VIDEO } from './families';
import { terminalCheck } from './terminal-needs';

/** Old listeners are halfway through their loops, on average, when a layout changes. */
const MEAN_OVERLAP = 0.5;

/** With leavers, counts of channels are tried one by one up to this, and then in steps of a fifth. */
const EVERY_COUNT_UP_TO = 10;

/** What every stream's layouts are drawn from and judged by. */
export interface Terms {
  families: readonly Family[];
  terminal: TerminalSettings;
  watching: Watching | undefined;
  prices: Prices;
  /** The cost of keeping a megabit of this stream in the cache; Infinity to plan as if there were none. */
  spacePrice(stream: Stream): number;
  patchSlices: number;
  /** The layouts in force, and the time over which a change must pay for itself. */
  current?: { layouts: readonly (Layout | null)[]; horizonSeconds: number };
}

export type OptionVisitor = (layout: Layout, saving: number, bitsPerSecond: number) => void;

/** The layouts open to one stream, and what each saves against unicast: R(m) in (13) of HMSC. */
export class StreamOptions {
  /** No layout saves more. */
  readonly ceiling: number;
  private readonly rate: number;
  private readonly curve: WatchCurve;
  private readonly spacePrice: number;
  private readonly unicastCost: number;
  /** By head and staggered channels, since HGM's cuts share their heads. */
  private readonly headCosts = new Map<number, number[]>();

  constructor(
    readonly stream: Stream,
    rate: number,
    private readonly terms: Terms,
  ) {
    this.curve = watchCurveOf(terms.watching, stream);
    this.rate = rate * terms.prices.coverage;
    this.spacePrice = terms.spacePrice(stream);
    this.unicastCost = this.costOf(unicastLoads(this.curve.plays, this.rate));
    const floor = boundWithPricedCache(
      stream,
      this.rate,
      this.curve,
      terms.prices,
      this.spacePrice,
    );
    this.ceiling = Math.max(0, this.unicastCost - floor);
  }

  /** Visits those within the limits, the simpler ones first. */
  each(maxChannels: number, maxBitsPerSecond: number, visit: OptionVisitor): void {
    const { lengthSeconds } = this.stream;
    const room = {
      channels: Math.min(maxChannels, MAX_CHANNELS_PER_VIDEO),
      pace: maxBitsPerSecond / peakRateOf(this.stream),
    };
    for (const family of this.terms.families) {
      const least = family.staggered === 'needed' ? 1 : 0;
      const mostLoops = Math.min(family.loops[1], room.channels - least);
      for (
        let count = family.loops[0], anyFits = true;
        count <= mostLoops && anyFits;
        count = this.nextCount(count)
      ) {
        anyFits = false;
        for (const cut of family.cuts(lengthSeconds, count, this.rate)) {
          const loops = loopsOf(cut, lengthSeconds);
          const most = Math.min(room.channels - count, room.pace - peakPace(cut, loops));
          if (most < least) break;
          const alwaysOn = isAlwaysOn(cut.scheme);
          const loopCost = this.costOf(
            loops.map((loop) => loopLoad(loop, this.rate, alwaysOn, this.curve)),
          );
          // Once loops send leavers more than unicast would, further loops only add to that.
          if (!this.curve.isWhole && loopCost >= this.unicastCost) break;
          anyFits = true;
          this.eachStaggering(
            cut,
            loops,
            loopCost,
            [least, family.staggered === 'never' ? 0 : most],
            visit,
          );
        }
      }
    }
  }

  /** Leavers make costs slow to work out, and so flat in the count that little is lost by skipping. */
  private nextCount(count: number): number {
    return this.curve.isWhole || count < EVERY_COUNT_UP_TO ? count + 1 : Math.round(1.2 * count);
  }

  private eachStaggering(
    cut: Layout,
    loops: Loop[],
    loopCost: number,
    [least, most]: [number, number],
    visit: OptionVisitor,
  ): void {
    const { scheme, headSeconds, loopChannels } = cut;
    const savingBeforeHead = this.unicastCost - loopCost - this.costOfChange(cut);
    const loopPace = peakPace(cut, loops);
    const suitsTerminal = terminalCheck(headSeconds, loops, this.terms.terminal);
    const headCosts = this.headCosts.get(headSeconds) ?? [];
    if (scheme === 'HGM') this.headCosts.set(headSeconds, headCosts);

    for (
      let staggeredChannels = least, before = Infinity;
      staggeredChannels <= most;
      staggeredChannels = this.nextCount(staggeredChannels)
    ) {
      const layout = { scheme, headSeconds, staggeredChannels, loopChannels };
      if (!suitsTerminal(layout)) continue;
      const cost = (headCosts[staggeredChannels] ??= this.costOf(
        headLoads(layout, this.rate, this.terms.patchSlices, this.curve),
      ));
      // Past the best patch window, more staggered channels only cost more.
      if (cost >= before) break;
      if (staggeredChannels > 0) before = cost;
      visit(
        layout,
        // An estimate for leavers may pass the bound, on which the knapsack relies.
        Math.min(this.ceiling, savingBeforeHead - cost),
        (loopPace + staggeredChannels) * peakRateOf(this.stream),
      );
    }
  }

  /** While old channels drain, whatever the new layout cuts differently is sent twice. */
  private costOfChange({ scheme, headSeconds, loopChannels }: Layout): number {
    const { current, prices } = this.terms;
    const old = current?.layouts[this.stream.index];
    if (!current || !old || (old.headSeconds === headSeconds && old.loopChannels === loopChannels))
      return 0;
    // HFM's long loops are the same whatever the head.
    const sharesLoops = scheme === old.scheme && (scheme === 'HFM' || scheme === 'FB');
    const seconds = sharesLoops
      ? Math.max(headSeconds, old.headSeconds)
      : this.stream.lengthSeconds;
    return (
      (MEAN_OVERLAP * prices.origin * seconds * this.stream.bitsPerSecond) /
      BITS_PER_MEGABIT /
      current.horizonSeconds
    );
  }

  private costOf(loads: readonly Load[]): number {
    const { origin, cache, unicastAir, multicastAir } = this.terms.prices;
    let cost = 0;
    for (const { from, to, unicast, multicast } of loads) {
      const sends = unicast + multicast;
      const source = Math.min(origin * sends, cache * sends + this.spacePrice);
      cost += (to - from) * (source + unicast * unicastAir + multicast * multicastAir);
    }
    return (cost * this.stream.bitsPerSecond) / BITS_PER_MEGABIT;
  }
}
