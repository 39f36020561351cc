import type { WantedFile } from './wanted-file';

/** Sound and picture that are late for the same moment make one stall. */
const ONE_MOMENT_SECONDS = 0.25;

export interface PlayoutResult {
  /** Null until play has begun. */
  startsAt: number | null;
  stalls: number;
  stallSeconds: number;
}

/** What a player would meet that begins at `plannedStart` and stops for each file that is not whole. */
export function playoutOf(
  files: readonly Pick<WantedFile, 'playsAt' | 'wholeAt'>[],
  plannedStart: number,
  speed: number,
  now: number,
): PlayoutResult {
  const result: PlayoutResult = { startsAt: plannedStart, stalls: 0, stallSeconds: 0 };
  let zero = plannedStart;
  let stalledAt = -Infinity;
  for (const { playsAt, wholeAt } of files.toSorted((a, b) => a.playsAt - b.playsAt)) {
    const late = Math.max(0, (wholeAt ?? now) - (zero + playsAt / speed));
    zero += late;
    if (playsAt === 0) {
      result.startsAt = wholeAt === undefined ? null : zero;
    } else if (late > 0) {
      if (playsAt - stalledAt > ONE_MOMENT_SECONDS) result.stalls++;
      result.stallSeconds += late;
      stalledAt = playsAt;
    }
    if (wholeAt === undefined) break;
  }
  return result;
}
