/** A viewer who needs endless airtime leaves this share of the mean cell's load free. From 0.4 to 0.6 does alike. */
const KEPT_SHARE_OF_LOAD = 0.5;

/** For a request of this much unicast work, where the mean cell has this load; in the load's unit. */
export function airtimeKept(work: number, meanWork: number, load: number): number {
  return work > meanWork ? KEPT_SHARE_OF_LOAD * load * (1 - meanWork / work) : 0;
}

export type HeadroomSnapshot = [requests: number, unitSeconds: number, at: number];

/**
 * The airtime to keep free when a viewer is admitted. One who needs far more than most could fill its cell
 * for as long as it watches, and so turn many others away.
 */
export class Headroom {
  /** Both fade with time: the requests, and the unicast that they needed. */
  private requests = 0;
  private unitSeconds = 0;
  private at = 0;

  constructor(
    private readonly cells: number,
    private readonly memorySeconds: number,
  ) {}

  /** Counts a request that needs this much unicast, and answers with the units that it must leave free. */
  unitsFor(unitSeconds: number, now: number): number {
    const fading = Math.exp((this.at - now) / this.memorySeconds);
    this.requests = this.requests * fading + 1;
    this.unitSeconds = this.unitSeconds * fading + unitSeconds;
    this.at = now;
    const load = this.unitSeconds / this.memorySeconds / this.cells;
    return airtimeKept(unitSeconds, this.unitSeconds / this.requests, load);
  }

  snapshot(): HeadroomSnapshot {
    return [this.requests, this.unitSeconds, this.at];
  }

  restore(snapshot: HeadroomSnapshot): void {
    [this.requests, this.unitSeconds, this.at] = snapshot;
  }
}
