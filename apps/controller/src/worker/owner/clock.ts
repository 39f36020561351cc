import type { TimeSource } from '../../core/time';

/** An instant on an area's clock and on the wall, and how fast the area's clock then ran. */
export interface ClockMark {
  at: number;
  wallMs: number;
  speed: number;
}

/**
 * An area's seconds, to the millisecond. The wall clock is read only to bridge the time without an
 * owner, so a step in it, either way, does not move a running area.
 */
export class AreaClock {
  private readonly startAt: number;
  private readonly startMs: number;

  constructor(
    last: ClockMark,
    private readonly speed: number,
    private readonly time: TimeSource,
  ) {
    this.startAt = last.at + (last.speed * Math.max(0, time.wallMs() - last.wallMs)) / 1000;
    this.startMs = time.steadyMs();
  }

  now(): number {
    return (
      Math.round(1000 * this.startAt + this.speed * (this.time.steadyMs() - this.startMs)) / 1000
    );
  }

  mark(): ClockMark {
    return { at: this.now(), wallMs: this.time.wallMs(), speed: this.speed };
  }
}
