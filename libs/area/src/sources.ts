import { ALL_CELLS, type Contents, type Tiers, isPlanned, ORIGIN } from '@cellcast/cache';
import { cellsToAsk, createCaches, pricesOf, tierSetupOf } from '@cellcast/planner';
import type { RadioSettings } from '@cellcast/radio';
import type { Backhaul, SourceQuote, BidPrices, Transmission } from '@cellcast/scheduler';
import type { Stream } from '@cellcast/video';
import type { AreaObserver, Burst } from './messages';
import { emptyMeters, meterFill, meterSent, type Meters } from './meters';
import type { AreaSetup } from './setup';

/** Finds every transmission's source, a cache or the origin, meters it, and reports it when it is over. */
export class Sources implements Backhaul, BidPrices {
  readonly caches: Tiers;
  meters: Meters;
  readonly lost = new Set<string>();
  readonly originPrice: number;
  unicastAirPrice = 0;
  multicastAirPrice = 0;
  readonly fillsOnDemand: boolean;
  revision = 0;
  private readonly cellsAsked: number[];

  constructor(
    private readonly setup: AreaSetup,
    private readonly observer: AreaObserver,
  ) {
    const { settings, cells } = setup;
    const cached = { ...setup, cells: cells.length };
    const tiers = tierSetupOf(cached);
    this.caches = createCaches(cached);
    this.meters = emptyMeters(this.caches.tiers().length, cells.length);
    this.fillsOnDemand = !isPlanned(tiers.settings);
    this.cellsAsked = cellsToAsk(tiers.cells);
    this.originPrice = settings.cost.origin;
    this.priceAir(settings.radio);
  }

  priceAir(radio: RadioSettings | undefined): void {
    const { settings, siteMap, cells } = this.setup;
    const prices = pricesOf(
      { settings: { ...settings, radio }, linkShares: siteMap?.linkShares },
      cells.length,
    );
    this.unicastAirPrice = prices.unicastAir;
    this.multicastAirPrice = prices.multicastAir;
  }

  openSource(transmission: Transmission): void {
    const { stream, sourceFrom, to, flow } = transmission;
    const draw = this.caches.lookUp(stream, sourceFrom, flow ? flow.viewer.cell : ALL_CELLS, to);
    transmission.tier = draw.level;
    transmission.price = draw.price;
    transmission.sourceUntil = Math.min(draw.until, stream.lengthSeconds);
    transmission.admittedBytes = draw.admittedBytes;
    this.meters.levels[draw.level].draws++;
    this.meters.hops += draw.hops;
  }

  closeSource(transmission: Transmission, position: number): void {
    const { sourceFrom, tier, flow } = transmission;
    const seconds = position - sourceFrom;
    meterSent(this.meters, transmission, seconds);
    if (tier !== ORIGIN) transmission.cachedSeconds += seconds;
    const refill = this.caches.settle?.(
      transmission,
      flow ? flow.viewer.cell : ALL_CELLS,
      position,
    );
    if (refill) meterFill(this.meters, refill.level, refill.bytes, this.setup.settings.cost.origin);
  }

  passEnded(transmission: Transmission, end: number, position: number): void {
    this.observer.burst?.(this.burstOf(transmission, end, position));
  }

  burstOf(transmission: Transmission, end: number, to: number): Burst {
    const { stream, flow, passStart: start, channel, listeners } = transmission;
    return {
      video: stream.video,
      stream: stream.index,
      level: stream.level,
      bitsPerSecond: stream.bitsPerSecond,
      start,
      end,
      from: transmission.positionAt(start),
      to,
      cached: transmission.cachedSeconds,
      request: flow?.viewer.viewingId,
      cell: flow && this.setup.cells[flow.viewer.cell].id,
      channel: flow ? undefined : channel,
      listeners,
    };
  }

  sourcePrices(stream: Stream, position: number): SourceQuote {
    const { price: multicast, until } = this.caches.peek(stream, position, ALL_CELLS);
    const quote = { multicast, unicast: multicast, until };
    for (const cell of this.cellsAsked) {
      const { price, until } = this.caches.peek(stream, position, cell);
      quote.unicast += (price - multicast) / this.cellsAsked.length;
      quote.until = Math.min(quote.until, until);
    }
    return quote;
  }

  /** The first content is in place before the run begins, and is not charged. */
  install(contents: Contents | null, charged: boolean): void {
    this.revision++;
    const bytes = contents ? this.caches.install(contents) : 0;
    if (charged) meterFill(this.meters, ORIGIN, bytes, this.setup.settings.cost.origin);
  }

  /** Brings the caches out of service into line with these names. */
  setLost(names: ReadonlySet<string>): void {
    this.revision++;
    for (const name of this.lost) {
      if (names.has(name)) continue;
      this.lost.delete(name);
      meterFill(this.meters, ORIGIN, this.caches.recover(name), this.setup.settings.cost.origin);
    }
    for (const name of names) {
      if (!this.lost.has(name)) this.caches.lose(name);
      this.lost.add(name);
    }
  }
}
