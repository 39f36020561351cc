import { formatFromString, KNOWN_FORMATS, Table } from '@cellcast/ingest';
import type { DemandSettings } from '@cellcast/scenario';
import { chooseClients } from './choose-clients';
import { chooseStatus, chooseUrl, chooseWatched } from './choose-details';
import { chooseTimes } from './choose-times';
import { chooseVideo } from './choose-video';
import { ROLES, type TraceMatching, type TraceRole, type TraceTable } from './roles';

function reconsider(matching: TraceMatching): void {
  // A column of zones may be the viewers', so only a known format says that the times are in it.
  if (!matching.isSettled('zone')) matching.choose('zone', []);
  chooseUrl(matching);
  chooseVideo(matching);
  chooseTimes(matching);
  chooseWatched(matching);
  chooseStatus(matching);
  chooseClients(matching);
}

export function openTraceTable(
  file: string,
  { columns, units, format }: DemandSettings,
): Promise<TraceTable> {
  return Table.open<TraceRole>(file, {
    section: 'demand',
    roles: ROLES,
    needs: [
      ['time', 'date'],
      ['video', 'url'],
    ],
    headerless: ['time', 'video'],
    bareList: 'video',
    known: KNOWN_FORMATS,
    given: format?.log === undefined ? undefined : formatFromString(format.log),
    reconsider,
    columns,
    units,
    format,
  });
}
