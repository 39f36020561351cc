import { type Timed, TimerHeap } from './heap';

export interface Timer extends Timed {
  wake(): void;
}

/** Virtual time, in any unit. Timers due together wake in the order in which they were made. */
export class VirtualClock {
  now = 0;
  private readonly timers = new TimerHeap<Timer>();
  private made = 0;

  get nextAt(): number {
    return this.timers.nextAt;
  }

  timer(wake: () => void): Timer {
    return { wakeAt: 0, serial: this.made++, heapIndex: -1, wake };
  }

  /** Sets or moves a timer. One set in the past wakes at the next advance. */
  set(timer: Timer, at: number): void {
    this.timers.schedule(timer, at);
  }

  /** Wakes the timers that are due by then; with Infinity, all of them. */
  advance(to: number): void {
    while (this.timers.items.length > 0 && this.timers.nextAt <= to) {
      const timer = this.timers.first;
      this.timers.remove(timer);
      this.now = Math.max(this.now, timer.wakeAt);
      timer.wake();
    }
    if (to < Infinity) this.now = Math.max(this.now, to);
  }
}
