// What FEC and packet loss add to a run. An area schedules the media alone, so these are worked out
// beside it, from the packets that its bursts make, and added to its readings.
import { type AreaStatus, type Burst, megabitsOf, type Viewing } from '@cellcast/area';
import {
  LossModel,
  placeSegment,
  redundancyOf,
  repairShareOf,
  segmentsIn,
  type FileCoding,
  type FluteSettings,
} from '@cellcast/flute';
import { sum, sumOf } from '@cellcast/kit';
import { MediaLibrary, packaged } from '@cellcast/media';
import type { Scenario } from '@cellcast/scenario';
import { bytesFrom, type Stream } from '@cellcast/video';

const SEGMENTS_SAMPLED = 64;

/** Bytes for each byte of a stream that is multicast: sent for FEC, in FDTs and headers, and fetched by a viewer. */
interface StreamShares {
  fec: number;
  header: number;
  repair: number;
}

export class PacketShares {
  private readonly byStream = new WeakMap<Stream, StreamShares>();
  private readonly byTitle = new Map<string, StreamShares>();
  private readonly repairBySymbols = new Map<number, number>();
  private readonly loss: LossModel;
  private readonly redundancy: number;
  private readonly library: MediaLibrary;

  constructor(
    private readonly scenario: Scenario,
    settings: FluteSettings,
  ) {
    this.loss = new LossModel(settings.loss, settings.burst);
    this.redundancy = redundancyOf(settings);
    this.library = new MediaLibrary(this.redundancy);
  }

  of(stream: Stream): StreamShares {
    let shares = this.byStream.get(stream);
    if (shares) return shares;
    const key = `${stream.level} ${stream.lengthSeconds} ${stream.bitsPerSecond} ${stream.media?.manifest}`;
    shares = this.byTitle.get(key) ?? this.measure(stream);
    this.byTitle.set(key, shares);
    this.byStream.set(stream, shares);
    return shares;
  }

  private measure(stream: Stream): StreamShares {
    const track = this.library.trackOf(packaged(stream, this.scenario));
    const count = Math.min(SEGMENTS_SAMPLED, segmentsIn(track));
    const files = Array.from({ length: count }, (_, i) =>
      placeSegment(track, Math.floor(((i + 0.5) * segmentsIn(track)) / count), this.redundancy),
    ).flat();
    const bytes = sumOf(files, (file) => file.bytes);
    return {
      fec: sumOf(files, ({ coding }) => coding.payloadBytes) / bytes - 1,
      header: sumOf(files, ({ wireBytes, coding }) => wireBytes - coding.payloadBytes) / bytes,
      repair: sumOf(files, (file) => file.bytes * this.repairShare(file.coding)) / bytes,
    };
  }

  private repairShare(coding: FileCoding): number {
    const share = this.repairBySymbols.get(coding.symbols) ?? repairShareOf(coding, this.loss);
    this.repairBySymbols.set(coding.symbols, share);
    return share;
  }
}

/** An amount that builds up over time, to be read at fixed instants. */
class Accrual {
  /** What falls before each instant and after the one before it, and last what falls after all. */
  private readonly amounts: Float64Array;

  constructor(private readonly instants: readonly number[]) {
    this.amounts = new Float64Array(instants.length + 1);
  }

  add(amount: number, start: number, end: number): void {
    if (!(amount > 0 && end > start)) return;
    for (let i = 0, from = start; from < end; i++) {
      const to = Math.min(end, this.instants[i] ?? Infinity);
      if (to <= from) continue;
      this.amounts[i] += (amount * (to - from)) / (end - start);
      from = to;
    }
  }

  /** Up to the instant of this number; all of it if there is none. */
  upTo(instant = this.instants.length): number {
    return sum(this.amounts.subarray(0, instant + 1));
  }
}

const CHARGES = ['originFec', 'cacheFec', 'header', 'repair', 'repairAirtime'] as const;
/** Bytes, but for `repairAirtime`, which is in seconds of one cell's carrier. */
export type Charge = (typeof CHARGES)[number];

/** One area's charges. Repairs come from the origin, as each viewer plays. */
export class PacketCharges {
  readonly accrued: Record<Charge, Accrual>;
  /** The positions that each viewing under way has had by unicast. */
  private readonly patches = new Map<string, [from: number, to: number][]>();

  constructor(
    private readonly shares: PacketShares,
    private readonly prices: Scenario['cost'],
    instants: readonly number[],
  ) {
    const entries = CHARGES.map((charge) => [charge, new Accrual(instants)]);
    this.accrued = Object.fromEntries(entries) as Record<Charge, Accrual>;
  }

  burst({ request, start, end, from, to, cached }: Burst, stream: Stream): void {
    if (request !== undefined) {
      const key = `${stream.index} ${request}`;
      if (!this.patches.get(key)?.push([from, to])) this.patches.set(key, [[from, to]]);
      return;
    }
    const { fec, header } = this.shares.of(stream);
    const bytes = bytesFrom(stream, from, to - from);
    const cachedShare = cached / (to - from);
    this.accrued.originFec.add(bytes * fec * (1 - cachedShare), start, end);
    this.accrued.cacheFec.add(bytes * fec * cachedShare, start, end);
    this.accrued.header.add(bytes * header, start, end);
  }

  /** Comes after all of the viewing's unicast. */
  viewing({ id, at, from, to, linkMbps }: Viewing, stream: Stream): void {
    const key = `${stream.index} ${id}`;
    const patched = sumOf(this.patches.get(key) ?? [], ([first, last]) =>
      first < to ? bytesFrom(stream, first, Math.min(last, to) - first) : 0,
    );
    this.patches.delete(key);
    const heard = bytesFrom(stream, from, to - from) - patched;
    if (heard < 1) return;
    const bytes = heard * this.shares.of(stream).repair;
    this.accrued.repair.add(bytes, at, at + (to - from));
    if (linkMbps)
      this.accrued.repairAirtime.add(megabitsOf(bytes) / linkMbps, at, at + (to - from));
  }

  /** Adds what has accrued to a reading taken at the instant of this number, or at the run's end. */
  charge(status: AreaStatus, instant?: number): void {
    const { origin, cache, airtime } = this.prices;
    const [originFec, cacheFec, , repair, repairAirtime] = CHARGES.map((charge) =>
      this.accrued[charge].upTo(instant),
    );
    status.bytes.origin.multicast += originFec;
    status.bytes.cache.multicast += cacheFec;
    status.bytes.origin.unicast += repair;
    status.costSeconds +=
      origin * megabitsOf(originFec + repair) +
      cache * megabitsOf(cacheFec) +
      airtime * repairAirtime;
    status.savingsSeconds.cache += (origin - cache) * megabitsOf(cacheFec);
  }
}
