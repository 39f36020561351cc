import type { TimedRecords } from './records';

/** The places in a fetch's record, after its time. */
export const FETCH = { video: 1, client: 2, segment: 3, area: 4, cell: 5, width: 6 } as const;

/** In a fetch's `segment` place, for one that has no segment number. */
export const UNNUMBERED = -1;
export const NOT_MEDIA = -2;

export interface LoggedViewing {
  at: number;
  video: number;
  area: number;
  cell: number;
  fetches: number;
  /** Different numbered segments, and the media fetches that have no number. */
  segments: number;
}

interface OpenViewing extends LoggedViewing {
  key: string;
  lastAt: number;
  /** Sound and picture, and a retry, fetch one number more than once. */
  numbers?: Set<number>;
}

/** Folds fetches by one client of one video, no more than `gapSeconds` apart. */
export function* foldViewings(fetches: TimedRecords, gapSeconds: number): Generator<LoggedViewing> {
  // In order of their start, so that equal times keep the order of the file.
  let waiting: OpenViewing[] = [];
  let first = 0;
  const open = new Map<string, OpenViewing>();
  for (const block of fetches.blocks()) {
    for (let i = 0; i < block.length; i += FETCH.width) {
      const at = block[i];
      const video = block[i + FETCH.video];
      const key = `${block[i + FETCH.client]} ${video}`;
      let viewing = open.get(key);
      if (!viewing || at - viewing.lastAt > gapSeconds) {
        const [area, cell] = [block[i + FETCH.area], block[i + FETCH.cell]];
        viewing = {
          at,
          video,
          area,
          cell,
          fetches: 0,
          segments: 0,
          key,
          lastAt: at,
          numbers: undefined,
        };
        open.set(key, viewing);
        waiting.push(viewing);
      }
      viewing.lastAt = at;
      viewing.fetches++;
      const segment = block[i + FETCH.segment];
      if (segment === NOT_MEDIA || viewing.numbers?.has(segment)) continue;
      viewing.segments++;
      if (segment !== UNNUMBERED) (viewing.numbers ??= new Set()).add(segment);
    }

    const now = block[block.length - FETCH.width];
    for (; first < waiting.length && now - waiting[first].lastAt > gapSeconds; first++) {
      if (open.get(waiting[first].key) === waiting[first]) open.delete(waiting[first].key);
      yield waiting[first];
    }
    if (2 * first > waiting.length) [waiting, first] = [waiting.slice(first), 0];
  }
  yield* waiting.slice(first);
}
