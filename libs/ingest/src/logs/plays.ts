import type { Clients } from './clients';
import { PlayerEvent } from './columns/event-names';
import type { RequestLog } from './log';
import type { TimedRecords } from './records';

const UNKNOWN = -1;

interface OpenPlay {
  record: Float64Array;
  playedSeconds: number;
  /** NaN during a pause. */
  since: number;
  /** The most that any of its rows gives as watched; a start gives 0. */
  logged: number;
}

/**
 * Puts the plays among `events` into `log`, and returns how many have no known end. An event's
 * record is a request's, then its kind, then its client.
 */
export function foldEvents(
  events: TimedRecords,
  log: RequestLog,
  clients: Clients,
  startResumes: boolean,
): number {
  const { records, places } = log;
  const { width } = records;
  const open = new Map<string, OpenPlay>();
  let unfinished = 0;
  const emit = ({ record, logged }: OpenPlay, otherwise = UNKNOWN): void => {
    record[places.watched] = logged > 0 ? logged : otherwise;
    if (record[places.watched] < 0) unfinished++;
    records.pending.set(record, records.add(record[0]));
  };

  for (const block of events.blocks()) {
    for (let at = 0; at < block.length; at += events.width) {
      const [time, logged] = [block[at], block[at + places.watched]];
      const kind: PlayerEvent = block[at + width];
      const viewer = clients.viewerOf(block, at + width + 1);
      const key = `${viewer} ${block[at + 1]}`;
      const play = open.get(key);
      const isPaused = play !== undefined && Number.isNaN(play.since);
      const goesOn =
        play &&
        (kind === PlayerEvent.Play || clients.isSession(viewer) || (isPaused && startResumes));
      if (!goesOn && (kind === PlayerEvent.Start || (kind === PlayerEvent.Play && viewer >= 0))) {
        if (play) emit(play);
        const next = { record: block.slice(at, at + width), playedSeconds: 0, since: time, logged };
        if (viewer >= 0) open.set(key, next);
        else emit(next);
        continue;
      }
      log.foldedRows++;
      if (!play) continue;
      if (logged > play.logged) play.logged = logged;
      if (kind === PlayerEvent.During) continue;
      if (!isPaused) play.playedSeconds += time - play.since;
      play.since = kind === PlayerEvent.Pause ? NaN : time;
      if (kind !== PlayerEvent.Stop) continue;
      emit(play, logged === 0 ? 0 : log.watchedIsShare ? UNKNOWN : play.playedSeconds);
      open.delete(key);
    }
  }
  for (const play of open.values()) emit(play);
  return unfinished;
}
