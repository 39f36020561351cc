import type { Carrier } from '@cellcast/radio';
import { inWholeSegments, watchCurveOf } from '@cellcast/video';
import type { SchedulerContext } from '../cell/context';
import { LEAST_PRICE, type SourceQuote } from '../prices';
import type { Guidance } from '../scheduler';
import { Appraisal, PieceGrid } from './appraisal';
import type { BookedFlow } from './booking';
import { weightOf } from './format-3';
import type { AirtimeIdea } from './ideas';
import { WaitingLists } from './waiting-lists';

/** `pooled` saves traffic and wants fine pieces; `airtime` gains little from more than these. */
const MOST_PIECES = { AIRTIME: 120, other: 1024 };
const MOST_GRIDS_KEPT = 4096;
/** Enough of those who wait for a stream to tell what a multicast is worth. */
const MOST_APPRAISED = 64;

/** Tells what a multicast is worth: under `airtime` the airtime that it saves, and under `pooled` the cost. */
export class Valuer {
  readonly waiting = new WaitingLists();
  readonly appraisal = new Appraisal();
  private readonly grids = new Map<number, PieceGrid>();
  private plan: Guidance = { without: [], isOfFormat3: false };
  private carrier: Carrier | undefined;
  private figures = { coverage: 0, meanAirtime: 0, breakEven: 0 };

  constructor(private readonly setup: SchedulerContext) {}

  follow(plan: Guidance): void {
    this.plan = plan;
    this.grids.clear();
  }

  uses(idea: AirtimeIdea): boolean {
    const { without, isOfFormat3 } = this.plan;
    return !without.includes(idea) && (isOfFormat3 || (idea !== 'weights' && idea !== 'rescue'));
  }

  hears({ viewer }: BookedFlow): boolean {
    return this.setup.air.channels.isOpenTo(viewer) && this.setup.limits.channels > 0;
  }

  /** Of the carrier that new takes must suit. */
  private get radio(): Valuer['figures'] {
    const carrier = this.setup.air.channels.stricterCarrier as Carrier;
    if (carrier === this.carrier) return this.figures;
    this.carrier = carrier;
    const { coverage, multicastBitsPerAirtime } = carrier;
    // Where the model has nobody who decodes it, requests may still name such SINRs.
    const meanAirtime = carrier.meanUnicastAirtime('covered') || 1 / multicastBitsPerAirtime;
    const breakEven = this.setup.cells.all.length / multicastBitsPerAirtime / meanAirtime;
    return (this.figures = { coverage, meanAirtime, breakEven });
  }

  /** The listeners that a multicast of a position must have, to pay for itself and for its room. */
  audienceNeeded({ scheme, stream }: BookedFlow, surcharge: number): (position: number) => number {
    const { breakEven } = this.radio;
    if (scheme === 'AIRTIME') return () => breakEven * (1 + surcharge);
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
    const { coverage, meanAirtime } = this.radio;
    const arrivals = this.setup.rateOf(flow.stream) * coverage;
    const others = this.uses('merging') ? this.waiting.of(flow.stream, now) : [flow];
    const own = others.indexOf(flow);
    const near = others
      .slice(Math.max(0, own - MOST_APPRAISED), own + MOST_APPRAISED)
      .filter((one) => this.hears(one) && Math.abs(one.zeroAt - flow.zeroAt) <= multicastAhead);
    const weighs = this.uses('weights');
    const weights = near.map((one) => (weighs ? weightOf(one, meanAirtime) : 1));
    let most = arrivals * Math.min(multicastAhead, flow.stream.lengthSeconds) * grid.mostPlays;
    for (const weight of weights) most += weight;
    if (most <= least) return false;
    this.appraisal.begin(grid, arrivals, multicastAhead, now);
    near.forEach((one, i) => this.appraisal.count(one, weights[i], one.zeroAt <= flow.zeroAt));
    return true;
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
        watchCurveOf(this.plan.watching, stream),
      );
      if (this.grids.size >= MOST_GRIDS_KEPT) this.grids.clear();
      this.grids.set(key, grid);
    }
    return grid;
  }
}
