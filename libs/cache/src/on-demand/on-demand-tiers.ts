import { invariant, lengthened, Random, type RandomState } from '@cellcast/kit';
import { bytesOf, type Stream } from '@cellcast/video';
import { type Eviction, EVICTION_POLICIES } from '../eviction';
import { UnitStore, type StoredUnit } from '../eviction/unit-store';
import {
  FORWARDING,
  type Forwarding,
  forwardingOf,
  NO_OVERHEAD,
  type Overhead,
} from '../forwarding';
import {
  ALL_CELLS,
  type CacheLookup,
  type Draw,
  ORIGIN,
  type Part,
  type Refill,
} from '../parts/edge-caches';
import { RangeSet } from '../parts/range-set';
import { evenRippleLevel, type MeasuredRipples } from '../tiers/ripple-levels';
import type { Route, Source } from '../tiers/routes';
import { higherSource, type PriceQuote, Tiers } from '../tiers/tiers';
import { segmentAt, type TierSetup, unitSecondsOf, wholeBytes } from '../topology/setup';
import { Fetch, SLIVER_SECONDS } from './fetch';
import { Ledger, type LedgerSnapshot, type Parties } from './ledger';
import type { Placement } from './placement';
import { ON_DEMAND } from './placements';

interface OnDemandSnapshot {
  stores: StoredUnit[][];
  lengths: [stream: number, seconds: number][];
  lost: number[];
  random: RandomState;
  placement: unknown;
  forwarding: unknown;
  /** By cache; only under a policy that has more than an order. */
  evictions?: unknown[];
  /** Only where caches fill by ranges. */
  ledger?: LedgerSnapshot;
}

/** Caches that fill themselves from what passes through them. */
export class OnDemandTiers extends Tiers {
  readonly overhead: Overhead = { ...NO_OVERHEAD };
  private readonly random: Random;
  protected readonly stores: UnitStore[] = [];
  private readonly fetch = new Fetch(this.stores);
  private readonly placement: Placement;
  private readonly forwarding: Forwarding | undefined;
  private readonly unitSeconds: number;
  private readonly fillsUnits: boolean;
  private readonly ledger: Ledger;
  /** Of each stream seen, so that `held` knows where its last unit ends; 0 for the others. */
  private lengths = new Float64Array(64);

  constructor(
    setup: TierSetup,
    capacities: readonly number[],
    seed: number,
    measured?: MeasuredRipples,
    private readonly evictionOf?: (cache: number) => Eviction,
  ) {
    super(setup, capacities);
    const { settings } = setup;
    const { routes, stores, overhead } = this;
    const random = (this.random = new Random(seed, 'tiers'));
    this.unitSeconds = unitSecondsOf(settings);
    // An area that an earlier release stored has no such setting, and goes on as it ran.
    this.fillsUnits = settings.fill !== 'range';
    this.ledger = new Ledger(this.fetch, forwardingOf(settings) !== 'shortest');
    this.placement = ON_DEMAND.get(settings.placement)({
      settings,
      random,
      capacities,
      rippleLevel: (stream, route, stop) =>
        measured?.(stream, route[stop].leaf, route[stop].hops) ??
        evenRippleLevel(stream.levels, stop, route.length),
    });
    const inService = (cache: number): boolean => this.inService(cache);
    const context = { setup, routes, stores, overhead, inService };
    this.forwarding = FORWARDING[forwardingOf(settings)](context);
    for (const cache of setup.caches.keys()) this.empty(cache);
  }

  locate(stream: Stream, position: number, cell: number, to = Infinity): Source {
    const fetch = this.fetchOf(stream, position, to);
    if (this.fillsUnits) [fetch.from, fetch.to] = [fetch.unitFrom, fetch.unitTo];

    const origin = this.routes.originOf(stream);
    const source =
      cell === ALL_CELLS
        ? this.multicast(origin)
        : this.unicast(this.routes.toOrigin(this.setup.leafOfCell[cell], origin));
    const isCut = fetch.admitted && fetch.to < fetch.unitTo - SLIVER_SECONDS;
    this.until = isCut ? fetch.to : fetch.until;
    this.admittedBytes = !fetch.admitted
      ? 0
      : fetch.isWhole
        ? fetch.bytes
        : bytesOf(stream, fetch.to - fetch.from);
    return source;
  }

  /** With `to`, it is a transmission's, which must be settled. */
  override lookUp(stream: Stream, position: number, cell: number, to?: number): CacheLookup {
    const answer = super.lookUp(stream, position, cell, to);
    if (to !== undefined && !this.fillsUnits)
      this.ledger.open(this.partiesOf(stream, cell, answer.level, answer.admittedBytes));
    return answer;
  }

  override settle(draw: Draw, cell: number, position: number): Refill | undefined {
    const { stream, sourceFrom, sourceUntil, tier, admittedBytes } = draw;
    if (this.fillsUnits) {
      const bytes = admittedBytes - bytesOf(stream, position - sourceFrom);
      return bytes >= 1 ? { level: tier, bytes } : undefined;
    }
    const fetch = this.fetchOf(stream, sourceFrom, position);
    fetch.to = position;
    const parties = this.partiesOf(stream, cell, tier, admittedBytes);
    const seconds = this.ledger.close(parties, Math.min(sourceUntil, fetch.unitTo));
    return seconds > SLIVER_SECONDS
      ? { level: ORIGIN, bytes: bytesOf(stream, seconds) }
      : undefined;
  }

  /** Whether any unit is, or has been, held in part. */
  get hasPieces(): boolean {
    return this.fetch.hasPieces;
  }

  peek(stream: Stream, position: number, cell: number): PriceQuote {
    const fetch = this.fetchOf(stream, position, Infinity);
    const origin = this.routes.originOf(stream);
    const nearest = (leaf: number): Source => {
      const route = this.routes.toOrigin(leaf, origin);
      let stop = 0;
      while (stop < route.length - 1 && fetch.slotIn(route[stop].cache) === 0) stop++;
      return route[stop];
    };
    const { price } =
      cell === ALL_CELLS
        ? this.leaves.map(nearest).reduce(higherSource)
        : nearest(this.setup.leafOfCell[cell]);
    return { price, until: fetch.until };
  }

  /** The bytes that a unit takes in a cache; none for a stream of less than a bit. */
  measure(stream: Stream, segment: number): number {
    const { index, lengthSeconds, bitsPerSecond } = stream;
    this.noteLength(index, lengthSeconds);
    const left = segment === 0 ? lengthSeconds : lengthSeconds - segment * this.unitSeconds;
    if (lengthSeconds * bitsPerSecond < 1) return 0;
    return Math.max(1, wholeBytes((Math.min(this.unitSeconds, left) * bitsPerSecond) / 8));
  }

  /**
   * As `locate`, where units are whole videos, none is held in part, and the caller has measured them.
   * Given the list of all streams, it fetches the stream only for a rule that reads it, which spares a trip to main memory.
   */
  locateWhole(
    streams: Stream | readonly Stream[],
    streamIndex: number,
    bytes: number,
    cell: number,
  ): Source {
    const { fetch, routes } = this;
    fetch.streams = streams;
    fetch.streamIndex = streamIndex;
    fetch.bytes = bytes;
    fetch.isKnownWhole = true;
    const origin = routes.originCount === 1 ? 0 : routes.originOf(fetch.stream);
    return this.unicast(routes.toOrigin(this.setup.leafOfCell[cell], origin));
  }

  /** There is no planned content. */
  install(): number {
    return 0;
  }

  occupancyBytes(cache: number): number {
    return this.stores[cache].occupancyBytes;
  }

  held(name: string): Part[] {
    const streams = new Map<number, RangeSet>();
    const units = this.stores[this.indexOf(name)].list();
    for (const [stream, segment, , , pieces] of units.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
      const ranges = streams.get(stream) ?? new RangeSet();
      const to = Math.min((segment + 1) * this.unitSeconds, this.lengths[stream]);
      const whole = { from: segment === 0 ? 0 : segment * this.unitSeconds, to };
      for (const range of pieces ?? [whole]) ranges.add(range.from, range.to);
      streams.set(stream, ranges);
    }
    return [...streams].flatMap(([stream, ranges]) =>
      ranges.ranges().map((range) => ({ stream, ...range })),
    );
  }

  snapshot(): OnDemandSnapshot {
    const stores = this.stores.map((store) => store.list());
    const streams = new Set(stores.flatMap((units) => units.map(([stream]) => stream)));
    return {
      stores,
      lengths: [...streams].map((stream) => [stream, this.lengths[stream]]),
      lost: [...this.lost],
      random: this.random.snapshot(),
      placement: this.placement.snapshot?.() ?? null,
      forwarding: this.forwarding?.snapshot?.() ?? null,
      ...(!this.fillsUnits && { ledger: this.ledger.snapshot() }),
      ...(this.stores[0].eviction.snapshot && {
        evictions: this.stores.map(({ eviction }) => eviction.snapshot?.()),
      }),
    };
  }

  restore(snapshot: unknown): void {
    const { stores, lengths, lost, random, placement, forwarding, evictions } =
      snapshot as OnDemandSnapshot;
    this.ledger.restore((snapshot as OnDemandSnapshot).ledger ?? []);
    this.restoreLost(lost);
    stores.forEach((units, cache) => {
      this.empty(cache);
      for (const unit of units) this.stores[cache].insert(...unit);
      if (evictions) this.stores[cache].eviction.restore?.(evictions[cache]);
    });
    this.fetch.hasPieces = this.stores.some(({ pieces }) => pieces.size > 0);
    for (const [stream, seconds] of lengths) this.noteLength(stream, seconds);
    this.random.restore(random);
    this.placement.restore?.(placement);
    this.forwarding?.restore?.(forwarding);
  }

  protected serviceChanged(cache: number): void {
    this.empty(cache);
    this.forwarding?.lost?.(cache);
  }

  private empty(cache: number): void {
    const { size } = this.setup.caches[cache];
    const eviction =
      this.evictionOf?.(cache) ??
      this.newEviction('items' in size ? size.items : this.capacities[cache]);
    const store =
      'items' in size
        ? new UnitStore(Infinity, size.items, eviction)
        : new UnitStore(this.capacities[cache], 0x3fffffff, eviction);
    store.onEvict = this.forwarding?.evicted?.bind(this.forwarding, cache);
    this.stores[cache] = store;
  }

  private newEviction(room: number): Eviction {
    const name = this.setup.settings.eviction;
    invariant(name !== 'belady', 'Belady is given its future');
    return EVICTION_POLICIES.get(name)(this.random, room);
  }

  private noteLength(stream: number, seconds: number): void {
    if (stream >= this.lengths.length) this.lengths = lengthened(this.lengths, 2 * stream);
    this.lengths[stream] = seconds;
  }

  private partiesOf(stream: Stream, cell: number, tier: number, admittedBytes: number): Parties {
    const parties: Parties = { filled: [], serving: [] };
    const seen = cell === ALL_CELLS ? new Set<number>() : undefined;
    const origin = this.routes.originOf(stream);
    for (const leaf of cell === ALL_CELLS ? this.leaves : [this.setup.leafOfCell[cell]]) {
      for (const { cache, level } of this.routes.toOrigin(leaf, origin)) {
        // From a cache that an earlier cell shares, the way is known.
        if (level === ORIGIN || (seen && seen.size === seen.add(cache).size)) break;
        if (level === tier) {
          parties.serving.push(cache);
          break;
        }
        if (admittedBytes > 0) parties.filled.push(cache);
      }
    }
    return parties;
  }

  private fetchOf(stream: Stream, position: number, to: number): Fetch {
    const { fetch, unitSeconds } = this;
    const segment = (fetch.segment = segmentAt(position, unitSeconds));
    fetch.streams = stream;
    fetch.streamIndex = stream.index;
    fetch.bytes = this.measure(stream, segment);
    fetch.until = (segment + 1) * unitSeconds;
    fetch.unitFrom = segment === 0 ? 0 : segment * unitSeconds;
    fetch.unitTo = Math.min(fetch.until, stream.lengthSeconds);
    fetch.from = position;
    fetch.to = Math.min(Math.max(to, position + SLIVER_SECONDS), fetch.unitTo);
    fetch.admitted = fetch.isKnownWhole = false;
    return fetch;
  }

  private unicast(route: Route): Source {
    const { fetch, forwarding, stores } = this;
    const { streamIndex, segment, hasPieces } = fetch;
    let served = 0;
    let slot = 0;
    for (const last = route.length - 1; served < last; served++) {
      const { cache } = route[served];
      slot = hasPieces ? fetch.slotIn(cache) : stores[cache].find(streamIndex, segment);
      if (slot > 0) break;
    }
    fetch.route = route;
    fetch.served = served;
    forwarding?.redirect(fetch);
    if (fetch.route !== route) {
      // The copy that was found may be of another part of the unit.
      const other = fetch.slotIn(fetch.route[fetch.served].cache);
      if (other > 0) slot = other;
      else [fetch.route, fetch.served] = [route, served];
    }
    const source = fetch.route[fetch.served];
    fetch.hits = slot > 0 ? stores[source.cache].touch(slot) : 0;
    this.placement.place(fetch);
    forwarding?.delivered?.(fetch, fetch.hits);
    return source;
  }

  /** Each cell's path is searched, but a cache that several share is hit or offered a copy once. */
  private multicast(origin: number): Source {
    const { fetch } = this;
    const touched = new Map<number, number>();
    const finds = this.leaves.map((leaf) => {
      const route = this.routes.toOrigin(leaf, origin);
      for (let served = 0; served < route.length - 1; served++) {
        const slot = fetch.slotIn(route[served].cache);
        if (slot === 0) continue;
        const { cache } = route[served];
        const hits = touched.get(cache) ?? this.stores[cache].touch(slot);
        touched.set(cache, hits);
        return { route, served, hits };
      }
      return { route, served: route.length - 1, hits: 0 };
    });

    const passed = (fetch.passed = new Set<number>());
    for (const { route, served, hits } of finds) {
      fetch.route = route;
      fetch.served = served;
      fetch.hits = hits;
      this.placement.place(fetch);
      for (let stop = 0; stop < served; stop++) passed.add(route[stop].cache);
    }
    fetch.passed = undefined;
    // Only now may units that were evicted on the way move up.
    this.forwarding?.delivered?.(fetch, 0);
    return finds.map(({ route, served }) => route[served]).reduce(higherSource);
  }
}
