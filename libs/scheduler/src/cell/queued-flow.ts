import { Flow } from '../scheduler';
import { dropBefore, type Needs, rangesOf } from './needs';

/** A flow whose unicast waits in its cell's queue, each position with a deadline. */
export abstract class QueuedFlow extends Flow {
  needs: Needs = [];
  /** Its cell has promised the needs up to here. Only a move or a fault leaves this short of the end. */
  promisedTo = this.stream.lengthSeconds;
  /** Where the unicast that it was last given ends. */
  givenTo = 0;
  /** The pace of that unicast; 0 sends each position just as it plays. */
  pace = 0;
  /** Whether that unicast no longer matches its needs. */
  isStale = false;

  /** Whether its cell may send before a position plays. */
  abstract get goesAhead(): boolean;
  abstract listensAfter(time: number): boolean;

  override get aheadPace(): number {
    return this.pace;
  }

  /** When it would have played position 0. */
  get zeroAt(): number {
    return this.viewer.at - this.viewer.from;
  }

  get isPromised(): boolean {
    return this.needs.length === 0 || this.needs[this.needs.length - 1] <= this.promisedTo;
  }

  /** When it plays the first position that nothing is promised to bring. */
  get runsOutAt(): number {
    const [first] = rangesOf(this.needs, this.promisedTo);
    return first ? this.playsAt(first[0]) : Infinity;
  }

  /** Takes what has been sent out of the needs. */
  catchUp(now: number): void {
    const { unicast } = this;
    if (!unicast) return dropBefore(this.needs, this.givenTo);
    dropBefore(this.needs, unicast.state === 'sending' ? unicast.positionAt(now) : unicast.from);
  }
}

/** The one order of flows, so that sums come out the same after a restore. */
export function bySeniority(a: Flow, b: Flow): number {
  return a.viewer.serial - b.viewer.serial || a.stream.level - b.stream.level;
}
