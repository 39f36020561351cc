/** Keeps a channel to its reserved rate over any one second, but for the packet that fills the second. */
export class RateWindow {
  /** Batches of packets, the oldest from `first` on: when each left, and its seconds at the reserved rate. */
  private times: number[] = [];
  private seconds: number[] = [];
  private first = 0;
  private total = 0;
  private unstamped = 0;

  /** The first time from `time` on at which another packet may leave. */
  opensAt(time: number): number {
    let total = this.total;
    for (let i = this.first; total > 1; i++) {
      if (i === this.times.length) return time + 1;
      total -= this.seconds[i];
      time = Math.max(time, this.times[i] + 1);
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
    this.times.push(time);
    this.seconds.push(this.unstamped);
    this.unstamped = 0;
    while (this.times[this.first] + 1 <= time) this.total -= this.seconds[this.first++];
    if (this.first < 1024) return;
    this.times = this.times.slice(this.first);
    this.seconds = this.seconds.slice(this.first);
    this.first = 0;
  }
}
