import { quoted } from '@cellcast/kit';
import type { Contender } from '../../tables/columns';
import { spacedWords } from '../../tables/headers';
import type { TraceMatching, TraceTable } from './roles';
import { isSegment } from './urls';
import { distinct, mostly, valuesOf } from './values';

const SURVEYED_ROWS = 200_000;
/** Names that a row, a request or a log has as often as a video. */
const VAGUE = /(^|\.)_?(id|key|name|stream|(stream|object)[ _.-]?id)$/i;
const OF_ANOTHER_THING =
  /\b(user|account|profile|session|device|player|client|event|request|server|host) (id|key|name|title)$/;

function neverRepeats(column: Contender): boolean {
  return column.cells.length > 1 && distinct(column) === column.cells.length;
}

function isConstant(column: Contender): boolean {
  return column.cells.length > 1 && distinct(column) === 1;
}

function countsRows({ cells }: Contender): boolean {
  return cells.every((text, i) => i === 0 || Math.abs(Number(text) - Number(cells[i - 1])) === 1);
}

/** Why another column is likelier to be the video than one with a vague name. */
function weaknessOf(column: Contender, other: Contender): string | undefined {
  if (!VAGUE.test(column.header)) return undefined;
  const [kinds, rows] = [distinct(other), valuesOf(other).length];
  if (isConstant(column))
    return kinds > 1 && /stream/i.test(column.header) ? 'never changes' : undefined;
  // Two videos in a thousand may well share a title.
  const repeats = kinds <= 0.9 * rows || (kinds < rows && countsRows(column));
  return neverRepeats(column) && rows > 0 && repeats ? 'never repeats' : undefined;
}

/** Whether the rest of the file shows that a column which was passed over does name videos. */
export async function isVindicated(table: TraceTable, column: Contender): Promise<boolean> {
  const wasConstant = isConstant(column);
  const ids = new Set<string>();
  let rows = 0;
  const isDisproved = (): boolean => (wasConstant ? ids.size > 1 : ids.size < 0.9 * rows);
  await table.survey((row) => {
    ids.add(row.text(column.index));
    return ++rows === SURVEYED_ROWS || isDisproved();
  });
  return isDisproved();
}

/** Passes over a column that is empty, or that numbers the rows or the log. Returns one of the latter that lost to a title. */
export function chooseVideo(matching: TraceMatching): Contender | undefined {
  const first = matching.holder('video');
  if (!first || matching.isSettled('video')) return undefined;
  const url = matching.holder('url');
  const filled = matching
    .named('video')
    .filter((one) => distinct(one) > 0 && !OF_ANOTHER_THING.test(spacedWords(one.header)));
  const weakness = (column: Contender): string | undefined =>
    url &&
    VAGUE.test(column.header) &&
    mostly(url, isSegment) &&
    (neverRepeats(column) || isConstant(column))
      ? 'does not follow the URLs'
      : [...filled, ...(url ? [url] : [])].map((other) => weaknessOf(column, other)).find(Boolean);
  const sound = filled.filter((column) => !weakness(column));
  if (sound.length === 0 && !url) return undefined;
  const { length } = matching.named('video');
  if (sound.length === length || (sound[0]?.index === first.index && !matching.doubts.video))
    return undefined;
  matching.chooseByName('video', sound);
  const why = weakness(first);
  if (why)
    matching.notes.push(
      `${quoted(first.header)} ${why}, so it is not taken for the video; demand.columns.video changes that`,
    );
  return why && sound.length > 0 ? first : undefined;
}
