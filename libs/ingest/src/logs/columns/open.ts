import type { DemandSettings } from '@cellcast/scenario';
import type { Contender } from '../../tables/columns';
import { Table } from '../../tables/table';
import { KNOWN_FORMATS } from '../formats/known';
import { formatFromString } from '../formats/strings/compile';
import { chooseClients } from './choose-clients';
import { chooseEvent, chooseStatus, chooseUrl, chooseWatched } from './choose-details';
import { chooseTimes } from './choose-times';
import { chooseVideo, isVindicated } from './choose-video';
import { ROLES, type TraceMatching, type TraceRole, type TraceTable } from './roles';

function openTable(
  file: string,
  { columns, units, format }: DemandSettings,
  pickVideo: (matching: TraceMatching) => void,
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
    reconsider(matching) {
      // A column of zones may be the viewers', so only a known format says that the times are in it.
      if (!matching.isSettled('zone')) matching.choose('zone', []);
      chooseUrl(matching);
      pickVideo(matching);
      chooseTimes(matching);
      chooseWatched(matching);
      chooseStatus(matching);
      chooseEvent(matching);
      chooseClients(matching);
    },
    columns,
    units,
    format,
  });
}

export async function openTraceTable(file: string, demand: DemandSettings): Promise<TraceTable> {
  let passedOver: Contender | undefined;
  const table = await openTable(file, demand, (matching) => (passedOver = chooseVideo(matching)));
  return passedOver && (await isVindicated(table, passedOver))
    ? openTable(file, demand, () => undefined)
    : table;
}
