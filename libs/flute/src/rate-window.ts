/** Keeps a channel to its reserved rate over any one second, but for the packet that fills the second. */
export class RateWindow {
  /** Batches of packets, the oldest first: when each left, and its seconds at the reserved rate. */
  private readonly batches: { time: number; seconds: number }[] = [];
  private total = 0;
  private unstamped = 0;

  /** The first time from `time` on at which another packet may leave. */
  opensAt(time: number): number {
    let total = this.total;
    for (let i = 0; total > 1; i++) {
      if (i === this.batches.length) return time + 1;
      total -= this.batches[i].seconds;
      time = Math.max(time, this.batches[i].time + 1);
    }
    return time;
  }

  add(seconds: number): void {
    this.total += seconds;
    this.unstamped += seconds;
  }

  /** Dates the packets added since the last call. A time after they left errs on the safe side. */
  stamp(time: number): void {
    if (this.unstamped === 0) return;
    this.batches.push({ time, seconds: this.unstamped });
    this.unstamped = 0;
    for (; this.batches[0].time + 1 <= time; this.batches.shift())
      this.total -= this.batches[0].seconds;
  }
}
