import type { Carrier } from '@cellcast/radio';
import { inWholeSegments, type Stream, watchCurveOf, type Watching } from '@cellcast/video';
import { type BidPrices, LEAST_PRICE, type SourceQuote } from '../prices';
import { Appraisal, PieceGrid } from './appraisal';
import type { BookedFlow } from './booking';
import type { AirtimeIdea } from './ideas';
import type { BookingLimits } from './limits';
import { WaitingLists } from './waiting-lists';

/** `pooled` saves traffic and wants fine pieces; `airtime` gains little from more than these. */
const MOST_PIECES = { AIRTIME: 120, other: 1024 };
const MOST_GRIDS_KEPT = 4096;
/** Enough of those who wait for a stream to tell what a multicast is worth. */
const MOST_APPRAISED = 64;

export interface ValuerSetup {
  cells: number;
  slotSeconds: number;
  limits: BookingLimits;
  prices: BidPrices;
  /** Requests a second for a stream, as learnt so far. */
  rateOf(stream: Stream): number;
}

/** Tells what a multicast is worth: under `airtime` the airtime that it saves, and under `pooled` the cost. */
export class Valuer {
  without: readonly AirtimeIdea[] = [];
  readonly waiting = new WaitingLists();
  readonly appraisal = new Appraisal();
  private readonly grids = new Map<number, PieceGrid>();
  private watching: Watching | undefined;
  private coverage = 0;
  private meanAirtime = 0;
  private breakEven = 0;
  private mcs = 0;

  constructor(private readonly setup: ValuerSetup) {}

  /** New takes are for viewers who decode this carrier. */
  tune(carrier: Carrier): void {
    this.mcs = carrier.settings.mcs;
    this.coverage = carrier.coverage;
    // Where the model has nobody who decodes it, requests may still name such SINRs.
    this.meanAirtime = carrier.meanUnicastAirtime('covered') || 1 / carrier.multicastBitsPerAirtime;
    this.breakEven = this.setup.cells / carrier.multicastBitsPerAirtime / this.meanAirtime;
  }

  expect(watching: Watching | undefined, without: readonly AirtimeIdea[] = []): void {
    this.without = without;
    this.watching = watching;
    this.grids.clear();
  }

  hears({ viewer }: BookedFlow): boolean {
    return viewer.multicastMcs >= this.mcs && this.setup.limits.channels > 0;
  }

  /** The listeners that a multicast of a position must have, to pay for itself and for its room. */
  audienceNeeded({ scheme, stream }: BookedFlow, surcharge: number): (position: number) => number {
    if (scheme === 'AIRTIME') return () => this.breakEven * (1 + surcharge);
    const { prices } = this.setup;
    const room = surcharge * (prices.originPrice + prices.multicastAirPrice + LEAST_PRICE);
    let quote: SourceQuote | undefined;
    return (position) => {
      if (!quote || position >= quote.until) quote = prices.sourcePrices(stream, position);
      const multicast = quote.multicast + prices.multicastAirPrice + LEAST_PRICE + room;
      return Math.max(1, multicast / (quote.unicast + prices.unicastAirPrice + LEAST_PRICE));
    };
  }

  /** False, with nothing appraised, where no piece can have more than `least` listeners. */
  appraise(flow: BookedFlow, grid: PieceGrid, least: number, now: number): boolean {
    const { multicastAhead } = this.setup.limits;
    const arrivals = this.setup.rateOf(flow.stream) * this.coverage;
    const others = this.without.includes('merging') ? [flow] : this.waiting.of(flow.stream, now);
    const own = others.indexOf(flow);
    const near = others
      .slice(Math.max(0, own - MOST_APPRAISED), own + MOST_APPRAISED)
      .filter((one) => this.hears(one) && Math.abs(one.zeroAt - flow.zeroAt) <= multicastAhead);
    const weights = near.map((one) => this.weightOf(one));
    let most = arrivals * Math.min(multicastAhead, flow.stream.lengthSeconds) * grid.mostPlays;
    for (const weight of weights) most += weight;
    if (most <= least) return false;
    this.appraisal.begin(grid, arrivals, multicastAhead, now);
    near.forEach((one, i) => this.appraisal.count(one, weights[i], one.zeroAt <= flow.zeroAt));
    return true;
  }

  /** A listener counts by the airtime that its unicast would take. */
  private weightOf({ scheme, viewer }: BookedFlow): number {
    if (scheme !== 'AIRTIME' || this.without.includes('weights') || viewer.bitsPerAirtime === 0)
      return 1;
    return 1 / viewer.bitsPerAirtime / this.meanAirtime;
  }

  gridOf({ scheme, stream }: BookedFlow): PieceGrid {
    const isCoarse = scheme === 'AIRTIME';
    const key = 2 * stream.index + Number(isCoarse);
    let grid = this.grids.get(key);
    if (!grid) {
      const most = isCoarse ? MOST_PIECES.AIRTIME : MOST_PIECES.other;
      grid = new PieceGrid(
        stream,
        inWholeSegments(this.setup.slotSeconds, stream.media),
        most,
        watchCurveOf(this.watching, stream),
      );
      if (this.grids.size >= MOST_GRIDS_KEPT) this.grids.clear();
      this.grids.set(key, grid);
    }
    return grid;
  }
}
