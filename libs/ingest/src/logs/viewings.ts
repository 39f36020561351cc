import { CLIENT_WIDTH, type Clients } from './clients';
import type { TimedRecords } from './records';

/** The places in a fetch's record, after its time. */
export const FETCH = {
  video: 1,
  segment: 2,
  area: 3,
  cell: 4,
  client: 5,
  width: 5 + CLIENT_WIDTH,
} as const;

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
  /** Those whose fetches continue it. */
  viewers: number[];
  /** The addresses at which it was the latest viewing of its video. */
  places: number[];
  hasId: boolean;
  lastAt: number;
  /** Sound and picture, and a retry, fetch one number more than once. */
  numbers?: Set<number>;
}

/** Open viewings by video, and by a viewer's or a place's number. */
class OpenViewings {
  private readonly byVideo = new Map<number, Map<number, OpenViewing>>();

  constructor(private readonly keys: 'viewers' | 'places') {}

  get(video: number, key: number): OpenViewing | undefined {
    return this.byVideo.get(video)?.get(key);
  }

  add(key: number, viewing: OpenViewing): void {
    viewing[this.keys].push(key);
    const own = this.byVideo.get(viewing.video) ?? new Map<number, OpenViewing>();
    this.byVideo.set(viewing.video, own.set(key, viewing));
  }

  drop(viewing: OpenViewing): void {
    const own = this.byVideo.get(viewing.video);
    for (const key of viewing[this.keys].splice(0)) if (own?.get(key) === viewing) own.delete(key);
    if (own?.size === 0) this.byVideo.delete(viewing.video);
  }
}

/** Folds fetches by one client of one video, no more than `gapSeconds` apart. */
export function* foldViewings(
  fetches: TimedRecords,
  clients: Clients,
  gapSeconds: number,
): Generator<LoggedViewing> {
  // In order of their start, so that equal times keep the order of the file.
  let waiting: OpenViewing[] = [];
  let first = 0;
  const [byViewer, byPlace] = [new OpenViewings('viewers'), new OpenViewings('places')];

  function viewingOf(block: Float64Array, i: number): OpenViewing {
    const at = block[i];
    const video = block[i + FETCH.video];
    const viewer = clients.viewerOf(block, i + FETCH.client);
    let viewing = byViewer.get(video, viewer);
    if (viewing && at - viewing.lastAt <= gapSeconds) return viewing;

    // A player often fetches the manifest without the id that its segments have, or the other way round.
    const place = clients.placeOf(block, i + FETCH.client);
    const hasId = viewer !== place;
    viewing = byPlace.get(video, place);
    const continues =
      viewing &&
      at - viewing.lastAt <= gapSeconds &&
      viewing.hasId !== hasId &&
      (viewing.segments === 0 || (block[i + FETCH.segment] === NOT_MEDIA && !hasId));
    if (!viewing || !continues) {
      const [area, cell] = [block[i + FETCH.area], block[i + FETCH.cell]];
      viewing = {
        at,
        video,
        area,
        cell,
        fetches: 0,
        segments: 0,
        viewers: [],
        places: [],
        hasId,
        lastAt: at,
        numbers: undefined,
      };
      waiting.push(viewing);
    } else if (viewing.segments > 0) return viewing;
    // An address's next manifest may be another viewer's, once an id has claimed this viewing.
    if (hasId) byViewer.drop(viewing);
    viewing.hasId ||= hasId;
    // A fetch by nobody known continues no viewing.
    if (viewer >= 0) byViewer.add(viewer, viewing);
    if (place >= 0) byPlace.add(place, viewing);
    return viewing;
  }

  for (const block of fetches.blocks()) {
    for (let i = 0; i < block.length; i += FETCH.width) {
      const viewing = viewingOf(block, i);
      viewing.lastAt = block[i];
      viewing.fetches++;
      const segment = block[i + FETCH.segment];
      if (segment === NOT_MEDIA || viewing.numbers?.has(segment)) continue;
      viewing.segments++;
      if (segment !== UNNUMBERED) (viewing.numbers ??= new Set()).add(segment);
    }

    const now = block[block.length - FETCH.width];
    for (; first < waiting.length && now - waiting[first].lastAt > gapSeconds; first++) {
      const viewing = waiting[first];
      byViewer.drop(viewing);
      byPlace.drop(viewing);
      yield viewing;
    }
    if (2 * first > waiting.length) [waiting, first] = [waiting.slice(first), 0];
  }
  yield* waiting.slice(first);
}
