/** Gaps and delays smaller than this are rounding. */
export const TOLERANCE_SECONDS = 1e-5;

/** Positions `from` to `to`, sent at an even pace between `start` and `end`. */
export interface Sending {
  start: number;
  end: number;
  from: number;
  to: number;
}

/** Where a sending's numbers stand in a flat array. */
export const START = 0;
export const END = 1;
export const FROM = 2;
export const TO = 3;

/** Pairs of numbers, kept in order of the first. Adding is quick when they come nearly in order. */
class SortedPairs {
  keys = new Float64Array(64);
  values = new Float64Array(64);
  count = 0;

  /** Adds to the value of a key. */
  add(key: number, value: number): void {
    let index = this.count;
    while (index > 0 && this.keys[index - 1] > key) index--;
    if (index > 0 && this.keys[index - 1] === key) this.values[index - 1] += value;
    else this.insert(index, key, value);
  }

  keyAt(index: number): number {
    return index < this.count ? this.keys[index] : Infinity;
  }

  insert(index: number, key: number, value: number): void {
    if (this.count === this.keys.length) this.grow();
    const { keys, values } = this;
    for (let i = this.count++; i > index; i--) {
      keys[i] = keys[i - 1];
      values[i] = values[i - 1];
    }
    keys[index] = key;
    values[index] = value;
  }

  private grow(): void {
    const [keys, values] = [new Float64Array(2 * this.count), new Float64Array(2 * this.count)];
    keys.set(this.keys);
    values.set(this.values);
    this.keys = keys;
    this.values = values;
  }
}

/** What came by one mode of delivery: when its rate rose and fell, and which positions it brought. */
export class Intake {
  readonly rises = new SortedPairs();
  readonly falls = new SortedPairs();
  readonly ranges = new SortedPairs();

  clear(): void {
    this.rises.count = this.falls.count = this.ranges.count = 0;
  }

  keep(from: number, to: number): void {
    const { ranges } = this;
    let index = ranges.count;
    while (index > 0 && ranges.keys[index - 1] > from) index--;
    if (index > 0 && ranges.values[index - 1] >= from)
      ranges.values[index - 1] = Math.max(ranges.values[index - 1], to);
    else ranges.insert(index, from, to);
  }
}

/** One terminal, played back from what it received. One instance serves viewer after viewer. */
export class AuditedTerminal {
  readonly unicast = new Intake();
  readonly multicast = new Intake();
  /** The positions that the last `receive` brought in time. */
  keptFrom = 0;
  keptTo = 0;
  peakPace = 0;
  peakBufferSeconds = 0;
  private at = 0;
  private from = 0;
  private to = 0;
  private listensFrom = 0;
  private listensUntil = 0;

  begin(at: number, from: number, to: number): void {
    this.at = at;
    this.from = from;
    this.to = to;
    this.unicast.clear();
    this.multicast.clear();
    this.listen(-Infinity, Infinity);
  }

  listen(start: number, end: number): void {
    this.listensFrom = Math.max(start, this.at);
    this.listensUntil = Math.min(end, this.at + (this.to - this.from));
  }

  take(intake: Intake, sendings: ArrayLike<number>, offset: number): void {
    if (this.receive(intake, sendings, offset)) intake.keep(this.keptFrom, this.keptTo);
  }

  /** Counts what is sent while the terminal listens, and no later than it plays. False if that is nothing. */
  receive(intake: Intake, sendings: ArrayLike<number>, offset: number): boolean {
    const start = sendings[offset + START];
    const end = sendings[offset + END];
    const from = sendings[offset + FROM];
    const to = sendings[offset + TO];
    const pace = (to - from) / (end - start);
    let first = Math.max(start, this.listensFrom);
    let last = Math.min(end, this.listensUntil);
    // How far the sending is ahead of the picture changes evenly; keep the time for which it is not behind.
    const leadAtFirst =
      from + (first - start) * pace - (this.from + (first - this.at)) + TOLERANCE_SECONDS;
    const leadAtLast = leadAtFirst + (last - first) * (pace - 1);
    if (!(last > first) || (leadAtFirst < 0 && leadAtLast < 0)) return false;
    if (leadAtFirst < 0) first -= leadAtFirst / (pace - 1);
    else if (leadAtLast < 0) last = first - leadAtFirst / (pace - 1);

    this.keptFrom = first === start ? from : from + (first - start) * pace;
    this.keptTo = last === end ? to : from + (last - start) * pace;
    intake.rises.add(first, pace);
    intake.falls.add(last, pace);
    return true;
  }

  /** The first position that did not come in time, if there is one. */
  firstGap(): number | undefined {
    const [a, b] = [this.unicast.ranges, this.multicast.ranges];
    let reached = this.from;
    for (let i = 0, j = 0; ;) {
      if (a.keyAt(i) <= reached + TOLERANCE_SECONDS) reached = Math.max(reached, a.values[i++]);
      else if (b.keyAt(j) <= reached + TOLERANCE_SECONDS)
        reached = Math.max(reached, b.values[j++]);
      else return reached >= this.to - TOLERANCE_SECONDS ? undefined : reached;
    }
  }

  /** Sets `peakPace` and `peakBufferSeconds`. */
  measure(): void {
    const { rises: upA, falls: downA } = this.unicast;
    const { rises: upB, falls: downB } = this.multicast;
    let pace = 0;
    let received = 0;
    let time = this.at;
    let peakPace = 0;
    let peakBuffer = 0;
    for (let a = 0, b = 0, c = 0, d = 0; b < downA.count || d < downB.count;) {
      const nextA = Math.min(upA.keyAt(a), downA.keyAt(b));
      const next = Math.min(nextA, upB.keyAt(c), downB.keyAt(d));
      if (next - time > TOLERANCE_SECONDS && pace > peakPace) peakPace = pace;
      received += pace * (next - time);
      time = next;
      if (received - (time - this.at) > peakBuffer) peakBuffer = received - (time - this.at);
      if (nextA === next && upA.keyAt(a) === next) pace += upA.values[a++];
      if (nextA === next && downA.keyAt(b) === next) pace -= downA.values[b++];
      if (upB.keyAt(c) === next) pace += upB.values[c++];
      if (downB.keyAt(d) === next) pace -= downB.values[d++];
    }
    this.peakPace = peakPace;
    this.peakBufferSeconds = peakBuffer;
  }
}
