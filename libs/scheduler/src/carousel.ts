import { type Loop, periodOf } from './layout';

/** Times and positions closer than this are the same but for rounding. */
export const EPSILON = 1e-7;

/** The timetable of a channel: on the air from `start`, in the phase of one begun at `timeZero`. */
export interface Carousel extends Loop {
  timeZero: number;
  start: number;
  repeats: boolean;
}

/** A viewer plays position `from` at time `at`, and goes on from there. */
export interface Playback {
  at: number;
  from: number;
}

/** Positions `from` to `to`, the last of which is sent at `end`. */
export interface Catch {
  from: number;
  to: number;
  end: number;
}

/** What a viewer who listens for one round, or until `stopAt`, gets in time; in position order. */
export function catchesOf(carousel: Carousel, viewer: Playback, stopAt = Infinity): Catch[] {
  const { pace, timeZero, repeats } = carousel;
  const period = periodOf(carousel);
  const tuneIn = Math.max(viewer.at, carousel.start);
  const passStart = repeats
    ? timeZero + Math.floor((tuneIn - timeZero) / period) * period
    : timeZero;
  const phase = Math.max(carousel.from, carousel.from + (tuneIn - passStart) * pace);

  const catches: Catch[] = [];
  const take = (from: number, to: number, sentAt: number): void => {
    const lead = viewer.at + (from - viewer.from) - sentAt;
    if (lead < -EPSILON) return;
    // A slow channel loses its lead over the viewer as it goes.
    const overtaken = pace < 1 ? from + (lead + EPSILON) / (1 / pace - 1) : Infinity;
    to = Math.min(to, overtaken, from + (stopAt - sentAt) * pace);
    if (to - from > EPSILON) catches.push({ from, to, end: sentAt + (to - from) / pace });
  };
  if (repeats) take(carousel.from, phase, passStart + period);
  take(phase, carousel.to, tuneIn);
  return catches;
}

/** Whether the viewer gets all of a loop in time in any phase, which spares working it out. */
export function catchesAll(carousel: Carousel, viewer: Playback): boolean {
  const wait = Math.max(0, carousel.start - viewer.at);
  return carousel.repeats && wait + periodOf(carousel) <= carousel.from - viewer.from + EPSILON;
}

/** When the viewer has had all that it can use; -Infinity if that is nothing. */
export function listensUntil(carousel: Carousel, viewer: Playback): number {
  if (catchesAll(carousel, viewer)) return Math.max(viewer.at, carousel.start) + periodOf(carousel);
  return catchesOf(carousel, viewer).reduce((last, { end }) => Math.max(last, end), -Infinity);
}
