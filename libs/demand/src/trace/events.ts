import { type Column, spacedWords } from '@cellcast/ingest';
import { listed, quoted } from '@cellcast/kit';
import type { TraceTable } from './columns/roles';

export const enum PlayerEvent {
  Start,
  Pause,
  Resume,
  Stop,
  Other,
}

const MOST_EVENT_NAMES = 1000;
const SUBJECT = '^((media|video|playback|player|stream|content|view|on) ?)*';
/** The best first: some players log "play" after each pause too. */
const STARTS = [
  `${SUBJECT}(play ?)?(start(ed)?|begin|first ?frame)$`,
  `${SUBJECT}play(ed)?$`,
  `${SUBJECT}playing$`,
  '^session ?start(ed)?$',
].map((source) => new RegExp(source));
const STOP = new RegExp(
  `${SUBJECT}(session ?|play ?)?(stop(ped)?|end(ed)?|complete(d)?|finish(ed)?|destroy|exit|close(d)?|abandon(ed)?)$`,
);
const PAUSE = new RegExp(`${SUBJECT}paused?$`);
const RESUME = new RegExp(`${SUBJECT}(resumed?|unpause|play(ing)?)$`);
const DURING = /heartbeat|progress|seek|buffer|stall|quartile|\bping\b|time ?update|bitrate/;

function kindOf(name: string): PlayerEvent {
  const words = spacedWords(name);
  if (STOP.test(words)) return PlayerEvent.Stop;
  if (PAUSE.test(words)) return PlayerEvent.Pause;
  return RESUME.test(words) ? PlayerEvent.Resume : PlayerEvent.Other;
}

/** The column of a log that has several rows for each play. */
export interface EventColumn {
  column: Column;
  /** Whether the event that begins a play also ends a pause. */
  startResumes: boolean;
  kindOf(name: string): PlayerEvent;
}

/** Undefined for a log with one row for each play. `given` is `demand.playEvent`. */
export function openEvents(table: TraceTable, given?: string): EventColumn | undefined {
  const column = table.peek('event');
  if (!column) {
    if (given === undefined) return undefined;
    throw table.inputError(
      'demand.playEvent is set, but no event column was found; name it in demand.columns.event',
    );
  }
  const names = [...new Set(table.sampleOf(column))];
  const isServer = table.layout.known?.columns?.event?.length;
  const start =
    given ??
    (isServer
      ? 'play'
      : STARTS.map((word) => names.find((name) => word.test(spacedWords(name)))).find(Boolean));
  const later = names.filter(
    (name) =>
      name !== start && (kindOf(name) !== PlayerEvent.Other || DURING.test(spacedWords(name))),
  );
  // A history has a play's last state, such as "playing" or "stopped", under such a header.
  const isState =
    /^(state|type)$/i.test(column.header) &&
    !column.chosen &&
    /^playing$/i.test(start ?? 'playing');
  if (given === undefined && !isServer && (isState || later.length === 0 || !start)) {
    if (!isState && names.length > 1 && (start || later.length > 0 || column.chosen)) {
      table.warn(
        `${quoted(column.header)} has events such as ${listed(names.slice(0, 3).map(quoted), 'and')}, and each counts as a play, which overstates the demand and the saving; name the one that starts a play in demand.playEvent, or set demand.columns.event=false`,
      );
    }
    return undefined;
  }
  table.use('event');
  table.note(
    `a row whose ${quoted(column.header)} is ${quoted(start as string)} starts a play, and the others are folded into it; demand.playEvent changes that`,
  );
  const kinds = new Map<string, PlayerEvent>();
  return {
    column,
    startResumes: kindOf(start as string) === PlayerEvent.Resume,
    kindOf(name) {
      let kind = kinds.get(name);
      if (kind === undefined) {
        kind = name.toLowerCase() === start?.toLowerCase() ? PlayerEvent.Start : kindOf(name);
        if (kinds.size < MOST_EVENT_NAMES) kinds.set(name, kind);
      }
      return kind;
    },
  };
}
