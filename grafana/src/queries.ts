/** PromQL that the panels and the rules share. Metrics are named without their prefix. */
export class Queries {
  constructor(
    private readonly window: string,
    private readonly matchers: string[] = [],
  ) {}

  series(metric: string, ...matchers: string[]): string {
    const all = [...this.matchers, ...matchers];
    return `cellcast_${metric}${all.length > 0 ? `{${all.join(', ')}}` : ''}`;
  }

  /** Takes the largest, as an area that has just moved is briefly reported by two workers. */
  gauge(metric: string, by = 'area'): string {
    return `max by (${by}) (${this.series(metric)})`;
  }

  rate(metric: string, by = 'area', ...matchers: string[]): string {
    return `sum by (${by}) (rate(${this.series(metric, ...matchers)}[${this.window}]))`;
  }

  /** A counter's rise per second of the area's own clock, which `--speed` makes run fast. */
  mean(metric: string, by = 'area'): string {
    return `${this.rate(metric, by)} / on (area) group_left ${this.rate('area_clock_seconds_total')}`;
  }

  share(part: string, whole: string, by = 'area'): string {
    return `${this.rate(part, by)} / (${this.rate(whole, by)} > 0)`;
  }

  fill(used: string, limit: string, by = 'area'): string {
    return `${this.gauge(used, by)} / (${this.gauge(limit, by)} > 0)`;
  }

  quantile(quantile: number, histogram: string): string {
    return `histogram_quantile(${quantile}, ${this.rate(`${histogram}_bucket`, 'le')})`;
  }

  get cost(): string {
    return this.mean('delivery_cost_seconds_total');
  }

  /** Refusals less those out of coverage, which a worker of an earlier release does not report. */
  private get blocked(): string {
    const refused = this.rate('blocked_requests_total');
    return `(${refused} - ${this.rate('out_of_coverage_requests_total')} or ${refused})`;
  }

  private ofRequestsInCoverage(part: string): string {
    return `${part} / (${this.blocked} + ${this.rate('requests_total')} > 0)`;
  }

  get blockedShare(): string {
    return this.ofRequestsInCoverage(this.blocked);
  }

  get blockedByMulticastShare(): string {
    return this.ofRequestsInCoverage(this.rate('blocked_by_multicast_requests_total'));
  }

  get outOfCoverageShare(): string {
    const all = `${this.rate('blocked_requests_total')} + ${this.rate('requests_total')}`;
    return `${this.rate('out_of_coverage_requests_total')} / (${all} > 0)`;
  }

  /** Requests that the controller turned away, of those and the viewers that it admitted. */
  get refusedShare(): string {
    const total = (metric: string): string => `sum(rate(${this.series(metric)}[${this.window}]))`;
    const refused = total('rejected_requests_total');
    return `${refused} / (${refused} + (${total('requests_total')} or vector(0)) > 0)`;
  }

  /** Of each process's FLUTE packets. */
  get unsentShare(): string {
    const rate = (...matchers: string[]): string =>
      this.rate('flute_packets_total', 'instance', ...matchers);
    return `${rate('outcome!="sent"')} / (${rate()} > 0)`;
  }

  get multicastFill(): string {
    return this.fill('multicast_bytes_per_second', 'multicast_capacity_bytes_per_second');
  }

  get cellFill(): string {
    const limit = this.gauge('unicast_airtime_limit_ratio');
    return `${this.gauge('cell_unicast_airtime_ratio', 'area, cell')} / on (area) group_left ${limit}`;
  }
}
