// A viewer who starts at time t from position f can take position x at any instant of [t, t + x − f].
// The fewest instants that touch all such intervals come from sending as late as can be. So each
// position has a pending send at time `phase + x`, which a new viewer shares, brings forward or has missed.

/** One stream's viewings in order of `at`; without `spans`, all are whole. */
export interface Viewings {
  lengthSeconds: number;
  at: Float64Array;
  spans?: { from: Float64Array; to: Float64Array };
}

/** Is told that this many seconds of the video must each be sent this many times. */
export type SendCounter = (sends: number, seconds: number) => void;

/** The video cut where the pending send changes. `steps` is how the count of sends changes at each cut. */
class PendingSends {
  starts = new Float64Array(16);
  phases = new Float64Array(16);
  steps = new Int32Array(16);
  count = 0;

  clear(room: number): void {
    this.count = 0;
    if (room <= this.starts.length) return;
    this.starts = new Float64Array(2 * room);
    this.phases = new Float64Array(2 * room);
    this.steps = new Int32Array(2 * room);
  }
}

/** Counts for every position at once. Gives up, untallied, past `maxPieces` a viewer on average. */
export function exactSends(
  { lengthSeconds, at, spans }: Viewings,
  maxPieces: number,
  tally: SendCounter,
): boolean {
  let pieces = new PendingSends();
  let next = new PendingSends();
  pieces.phases[pieces.count++] = -Infinity;
  const settledAt: number[] = [];
  const settledSteps: number[] = [];
  let work = 0;
  let lastSent = 0;

  const put = (start: number, phase: number, step: number, sent: number): void => {
    step += sent - lastSent;
    lastSent = sent;
    if (next.count === 0 || next.phases[next.count - 1] !== phase) {
      next.starts[next.count] = start;
      next.phases[next.count] = phase;
      next.steps[next.count++] = step;
    } else if (step !== 0) {
      settledAt.push(start);
      settledSteps.push(step);
    }
  };

  for (let viewer = 0; viewer < at.length; viewer++) {
    const { starts, phases, steps, count } = pieces;
    work += count;
    if (work + count * (at.length - viewer - 1) > maxPieces * at.length) return false;
    const time = at[viewer];
    const from = spans ? spans.from[viewer] : 0;
    const to = spans ? spans.to[viewer] : lengthSeconds;
    next.clear(2 * count + 2);
    lastSent = 0;
    for (let i = 0; i < count; i++) {
      const phase = phases[i];
      const end = i + 1 < count ? starts[i + 1] : lengthSeconds;
      let start = starts[i];
      let step = steps[i];
      while (start < end) {
        const watched = start >= from && start < to;
        const missed = watched && start < time - phase;
        put(
          start,
          missed ? time - from : watched && time - from < phase ? time - from : phase,
          step,
          missed ? 1 : 0,
        );
        const stop = missed ? Math.min(to, time - phase) : watched ? to : start < from ? from : end;
        start = stop < end ? stop : end;
        step = 0;
      }
    }
    [pieces, next] = [next, pieces];
  }

  for (let i = 0; i < pieces.count; i++) {
    settledAt.push(pieces.starts[i]);
    settledSteps.push(pieces.steps[i]);
  }
  let position = 0;
  let sends = 0;
  for (const i of Uint32Array.from(settledAt.keys()).sort((a, b) => settledAt[a] - settledAt[b])) {
    tally(sends, settledAt[i] - position);
    position = settledAt[i];
    sends += settledSteps[i];
  }
  tally(sends, lengthSeconds - position);
  return true;
}

const GRID_CELLS = 256;

/** Takes for each cell of a grid the count that holds at its far end, so it errs only low. */
export function sendsOnGrid({ lengthSeconds, at, spans }: Viewings, tally: SendCounter): void {
  // Cells are even in ln(1 + λx), so that each holds the same share of the bound.
  const growth = Math.log1p((at.length * lengthSeconds) / Math.max(at[at.length - 1] - at[0], 1));
  const edge = (cell: number): number =>
    lengthSeconds * (Math.expm1((growth * cell) / GRID_CELLS) / Math.expm1(growth));
  for (let cell = 0; cell < GRID_CELLS; cell++) {
    const [start, end] = [edge(cell), edge(cell + 1)];
    let sends = 0;
    let pending = -Infinity;
    for (let viewer = 0; viewer < at.length; viewer++) {
      if (spans && (spans.from[viewer] > start || spans.to[viewer] < end)) continue;
      const deadline = at[viewer] + end - (spans ? spans.from[viewer] : 0);
      if (at[viewer] > pending) sends++;
      if (at[viewer] > pending || deadline < pending) pending = deadline;
    }
    tally(sends, end - start);
  }
}
