import { counted } from '@cellcast/kit';
import type { DemandSettings } from '@cellcast/scenario';
import { NO_NAME } from '../tables/names';
import { CLIENT_WIDTH, Clients } from './clients';
import { PlayerEvent } from './columns/event-names';
import type { EventColumn } from './events';
import { type LogSource, NO_TIME, type RequestLog } from './log';
import { foldEvents } from './plays';
import { TimedRecords } from './records';
import { openRequestRows } from './request-rows';

/** Reads a log of players' or a server's events. */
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
    if (kind === PlayerEvent.Start || kind === PlayerEvent.Play) {
      if ((at = take(row, all)) < 0) return;
    } else {
      const time = clock.read(row);
      if (!Number.isFinite(time)) return table.skip(row, NO_TIME, clock.index);
      const video =
        kind === PlayerEvent.Other || (kind === PlayerEvent.During && !table.has('watched'))
          ? NO_NAME
          : videoOf(row);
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

  const unfinished = foldEvents(all, log, clients, events.startResumes);
  if (!clients.areKnown) {
    table.warn(
      'no column tells the viewers apart, so no stop finds its start: each play is of the whole video, and one that is resumed may count twice. Name a column in demand.columns.client, or set demand.columns.event=false if each row is a play',
    );
    return log;
  }
  if (unfinished > 0)
    table.note(
      `no stop was found for ${counted(unfinished, 'play')}, each of which is taken to be of the whole video`,
    );
  return log;
}
