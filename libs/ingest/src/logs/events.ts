import { listed, quoted } from '@cellcast/kit';
import type { Column } from '../tables/columns';
import { eventKindOf, PlayerEvent, startAmong } from './columns/event-names';
import type { TraceTable } from './columns/roles';

const MOST_EVENT_NAMES = 1000;
const SURVEYED_ROWS = 100_000;
const LEAST_PAIRED_SHARE = 0.25;

/** The column of a log that has several rows for each play. */
export interface EventColumn {
  column: Column;
  /** Whether the event that begins a play also ends a pause. */
  startResumes: boolean;
  kindOf(name: string): PlayerEvent;
}

/** Whether stops and pauses belong to the starts. In a history, each row is another play in its last state. */
async function arePaired(table: TraceTable, { column, kindOf }: EventColumn): Promise<boolean> {
  const keyColumns = [
    table.peek('video') ?? table.peek('url'),
    ...(['session', 'user', 'client'] as const).map((role) => table.peek(role)),
  ].flatMap((one) => one?.index ?? []);
  const starts = new Set<string>();
  const later: string[] = [];
  let rows = 0;
  await table.survey((row) => {
    const kind = kindOf(row.text(column.index));
    const key = keyColumns.map((index) => row.text(index).replace(/:\d+$/, '')).join('\n');
    if (kind === PlayerEvent.Start || kind === PlayerEvent.Play) starts.add(key);
    else if (kind === PlayerEvent.Stop || kind === PlayerEvent.Pause) later.push(key);
    return ++rows === SURVEYED_ROWS;
  });
  return later.filter((key) => starts.has(key)).length > LEAST_PAIRED_SHARE * later.length;
}

function eventColumn(column: Column, start: string): EventColumn {
  const kinds = new Map<string, PlayerEvent>();
  return {
    column,
    startResumes: [PlayerEvent.Play, PlayerEvent.Resume].includes(eventKindOf(start)),
    kindOf(name) {
      let kind = kinds.get(name);
      if (kind === undefined) {
        kind = name.toLowerCase() === start.toLowerCase() ? PlayerEvent.Start : eventKindOf(name);
        if (kinds.size < MOST_EVENT_NAMES) kinds.set(name, kind);
      }
      return kind;
    },
  };
}

/** Undefined for a log with one row for each play. `given` is `demand.playEvent`. */
export async function openEvents(
  table: TraceTable,
  given?: string,
): Promise<EventColumn | undefined> {
  const column = table.peek('event');
  if (!column) {
    if (given === undefined) return undefined;
    throw table.inputError(
      'demand.playEvent is set, but no event column was found; name it in demand.columns.event',
    );
  }
  const names = [...new Set(table.sampleOf(column))];
  const header = quoted(column.header);
  const isServer = Boolean(table.layout.known?.columns?.event?.length);
  const isSure =
    isServer ||
    given !== undefined ||
    column.chosen ||
    names.some((name) => eventKindOf(name) === PlayerEvent.During);
  const start = given ?? (isServer ? 'play' : startAmong(names));
  // A history has a play's last state, such as "playing" or "stopped", under such a header.
  if (!isSure && /stat|^type$/i.test(column.header) && /^playing$/i.test(start ?? 'playing'))
    return undefined;

  const events = start === undefined ? undefined : eventColumn(column, start);
  if (start && events && (isSure || (await arePaired(table, events)))) {
    table.use('event');
    table.note(
      `a row whose ${header} is ${quoted(start)} starts a play, and the others are folded into it; demand.playEvent and demand.columns.event change that`,
    );
    return events;
  }
  if (names.length > 1 && !/stat|^type$/i.test(column.header)) {
    const sentence = `${header} has events such as ${listed(names.slice(0, 3).map(quoted), 'and')}, and each counts as a play`;
    const advice =
      'name the one that starts a play in demand.playEvent, or set demand.columns.event=false';
    if (start) table.note(`${sentence}; if a play has several rows, ${advice}`);
    else table.warn(`${sentence}, which overstates the demand and the saving; ${advice}`);
  }
  return undefined;
}
