import { ABSENT, NO_NAME } from '@cellcast/ingest';
import { counted } from '@cellcast/kit';
import type { DemandSettings } from '@cellcast/scenario';
import { CLIENT_WIDTH, Clients } from './clients';
import { type EventColumn, PlayerEvent } from './events';
import { type LogSource, NO_TIME, type RequestLog } from './log';
import { TimedRecords } from './records';
import { openRequestRows } from './request-rows';

interface OpenPlay {
  record: Float64Array;
  playedSeconds: number;
  /** NaN during a pause. */
  since: number;
}

/** Reads a log of players' or a server's events. A play lasts from its start to its stop, less its pauses. */
export async function readEventRows(
  source: LogSource,
  events: EventColumn,
  { pattern }: DemandSettings['urls'],
): Promise<RequestLog> {
  const { table, clock } = source;
  const { log, videoOf, take, watchedOf, finish } = await openRequestRows(source, {
    pattern,
    needsWatched: true,
  });
  const clients = new Clients(table);
  // A start's record is the request's own, with the kind of event and the client after it.
  const { width } = log.records;
  const all = new TimedRecords(width + 1 + CLIENT_WIDTH);
  await table.read((row) => {
    const kind = events.kindOf(row.text(events.column.index));
    let at: number;
    if (kind === PlayerEvent.Start) {
      if ((at = take(row, all)) < 0) return;
    } else {
      const time = clock.read(row);
      if (!Number.isFinite(time)) return table.skip(row, NO_TIME, clock.index);
      const video = kind === PlayerEvent.Other ? NO_NAME : videoOf(row);
      if (video === NO_NAME) return void log.foldedRows++;
      at = all.add(time);
      all.pending[at + 1] = video;
      all.pending[at + log.places.watched] = watchedOf(row);
    }
    all.pending[at + width] = kind;
    clients.read(row, all.pending, at + width + 1);
  });
  clients.settle();
  finish();

  const open = new Map<string, OpenPlay>();
  let unfinished = 0;
  const emit = ({ record }: OpenPlay, watched: number): void => {
    if (watched >= 0) record[log.places.watched] = watched;
    else if (record[log.places.watched] < 0) unfinished++;
    log.records.pending.set(record, log.records.add(record[0]));
  };
  for (const block of all.blocks()) {
    for (let at = 0; at < block.length; at += all.width) {
      const [time, kind] = [block[at], block[at + width] as PlayerEvent];
      const viewer = clients.viewerOf(block, at + width + 1);
      const key = `${viewer} ${block[at + 1]}`;
      const play = open.get(key);
      const isPaused = play !== undefined && Number.isNaN(play.since);
      if (
        kind === PlayerEvent.Start &&
        !(play && (clients.isSession(viewer) || (isPaused && events.startResumes)))
      ) {
        if (play) emit(play, ABSENT);
        const next = { record: block.slice(at, at + width), playedSeconds: 0, since: time };
        if (viewer >= 0) open.set(key, next);
        else emit(next, ABSENT);
        continue;
      }
      log.foldedRows++;
      if (!play) continue;
      if (!isPaused) play.playedSeconds += time - play.since;
      play.since = kind === PlayerEvent.Pause ? NaN : time;
      if (kind !== PlayerEvent.Stop) continue;
      const logged = block[at + log.places.watched];
      emit(play, logged >= 0 || log.watchedIsShare ? logged : play.playedSeconds);
      open.delete(key);
    }
  }
  for (const play of open.values()) emit(play, ABSENT);
  if (unfinished > 0)
    table.note(
      `no stop was found for ${counted(unfinished, 'play')}, each of which is taken to be of the whole video`,
    );
  return log;
}
