import type { Area, AreaStatus, BySource } from '@cellcast/area';
import { BITS_PER_BYTE, BITS_PER_MEGABIT } from '@cellcast/kit';
import type { HistoryReading } from '@cellcast/wire';

const POINTS = 1440;
const SHORTEST_STEP_SECONDS = 5;
/** A reading takes time in proportion to the audience, so a very large one is read less often. */
const VIEWERS_READ_PER_MS = 200;
const MOST_VIEWERS_READ_AT_ONCE = 5_000_000;

const rounded = (value: number): number => Number(value.toPrecision(6));

/** An area's status at even steps of its clock. */
export class History {
  readonly stepSeconds: number;
  private last: AreaStatus;
  private allowance = MOST_VIEWERS_READ_AT_ONCE;
  private allowanceMs = performance.now();

  constructor(
    private readonly area: Area,
    speed: number,
    readonly points: HistoryReading[] = [],
  ) {
    this.stepSeconds = Math.max(SHORTEST_STEP_SECONDS, Math.round(speed));
    this.last = area.status();
  }

  /** Advances the area to `now`, stopping at each step on the way. */
  advance(now: number): void {
    const { area, stepSeconds, points } = this;
    const lastStep = Math.floor(now / stepSeconds);
    const firstStep = Math.max(Math.floor(area.now / stepSeconds) + 1, lastStep - POINTS);
    for (let step = firstStep; step <= lastStep; step++) {
      area.advance(step * stepSeconds);
      if (area.now > this.last.at && this.mayRead()) points.push(this.sample());
    }
    if (points.length > POINTS) points.splice(0, points.length - POINTS);
    area.advance(now);
  }

  private mayRead(): boolean {
    const earned = VIEWERS_READ_PER_MS * (performance.now() - this.allowanceMs);
    this.allowance = Math.min(MOST_VIEWERS_READ_AT_ONCE, this.allowance + earned);
    this.allowanceMs = performance.now();
    if (this.allowance < 0) return false;
    this.allowance -= this.area.viewerCount;
    return true;
  }

  private sample(): HistoryReading {
    const [before, status] = [this.last, this.area.status()];
    const { requests, blocked, outOfCoverage, blockedByMulticast } = (this.last = status);
    const mean = (total: (status: AreaStatus) => number): number =>
      rounded((total(status) - total(before)) / (status.at - before.at));
    const mbps = (source: keyof BySource): BySource['origin'] => ({
      unicast: mean(({ bytes }) => (bytes[source].unicast * BITS_PER_BYTE) / BITS_PER_MEGABIT),
      multicast: mean(({ bytes }) => (bytes[source].multicast * BITS_PER_BYTE) / BITS_PER_MEGABIT),
    });
    return {
      at: status.at,
      cost: mean(({ costSeconds }) => costSeconds),
      unicastCost: mean(({ unicastCostSeconds }) => unicastCostSeconds),
      ...forecastOf(this.area),
      mbps: { origin: mbps('origin'), cache: mbps('cache') },
      requestsPerSecond: mean(({ requests }) => requests),
      viewers: status.viewers,
      channels: status.channels,
      channelCap: status.channelCap,
      multicastMbps: status.radio?.multicastMbps,
      totals: { requests, blocked, outOfCoverage, blockedByMulticast },
    };
  }
}

export function forecastOf({ plan }: Area): Pick<HistoryReading, 'predictedCost' | 'lowerBound'> {
  return {
    predictedCost: plan?.summary.cost ?? null,
    lowerBound: plan?.summary.lowerBound ?? null,
  };
}
