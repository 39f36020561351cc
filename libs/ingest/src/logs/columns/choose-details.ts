import type { Contender } from '../../tables/columns';
import { spacedWords } from '../../tables/headers';
import { isEventName } from './event-names';
import type { TraceMatching } from './roles';
import { isPiece, splitRequestLine, statusIn } from './urls';
import { distinct, mostly, valuesOf } from './values';

const STATUS_WORD = /status|response$|result$|code$|^(rc|resp|sc)$/;
const OF_ANOTHER_SERVER = /upstream|origin|backend|target|cache|error|area|country|zip|post/;

/** A column of request lines, or of segments' URLs, is the URL under any name. */
export function chooseUrl(matching: TraceMatching): void {
  const named = matching.holder('url');
  if (matching.isSettled('url') || (named && distinct(named) > 0)) return;
  const isFetched = (text: string): boolean =>
    /^(\/|https?:)/.test(splitRequestLine(text)?.url ?? '') ||
    (/^\S*\/\S*$/.test(text) && isPiece(text));
  const urls = matching
    .free()
    .filter(
      (column) => !/refer|origin|upstream|next/i.test(column.header) && mostly(column, isFetched),
    );
  if (urls.length > 0) matching.choose('url', urls.slice(0, 1));
}

function isStatus(text: string): boolean {
  return statusIn(text) >= 0;
}

/** An HTTP status is told by its values: a `status` may be HIT, and a `response` may be 404. */
export function chooseStatus(matching: TraceMatching): void {
  if (matching.isSettled('status')) return;
  const named = matching.named('status');
  const sound = named.filter((column) => mostly(column, isStatus));
  const others = matching.free().filter((column) => {
    const words = spacedWords(column.header);
    const hasSuccess = column.cells.some((text) => [200, 206].includes(statusIn(text)));
    return (
      STATUS_WORD.test(words) &&
      !OF_ANOTHER_SERVER.test(words) &&
      hasSuccess &&
      mostly(column, isStatus)
    );
  });
  if (sound.length > 0) matching.chooseByName('status', sound);
  else matching.choose('status', others.slice(0, 1));
}

const PERCENT = /%|\b(pct|perc|percent(age)?|prozent)\b/;
const FRACTION = /\b(fraction|frac|ratio|share|proportion)\b/;
const WATCHING = /watch|view|play|complet|progress|seen|gesehen/;

function wordsWithSign(header: string): string {
  return `${spacedWords(header)}${header.includes('%') ? ' %' : ''}`;
}

/** What a header says of a share watched: its unit, or only that it is one. */
export function shareInHeader(header: string): '%' | 'fraction' | 'either' | undefined {
  const words = wordsWithSign(header);
  if (PERCENT.test(words)) return '%';
  if (FRACTION.test(words)) return 'fraction';
  return /(completion( rate)?|progress)$/.test(words) ? 'either' : undefined;
}

function isShareWatched(column: Contender): boolean {
  const words = spacedWords(column.header);
  return (
    shareInHeader(column.header) !== undefined &&
    WATCHING.test(words) &&
    (shareInHeader(column.header) !== 'either' || distinct(column) > 1) &&
    !/buffer|stall|error|drop|aspect|screen|\bads?\b/.test(words) &&
    mostly(column, (text) => /^\d+([.,]\d+)? ?%?$/.test(text) && Number.parseFloat(text) <= 1000)
  );
}

/** A share stands in where no column has the time watched. */
export function chooseWatched(matching: TraceMatching): void {
  if (matching.isSettled('watched')) return;
  const times = matching
    .named('watched')
    .filter((column) => !shareInHeader(column.header) && distinct(column) > 0);
  if (times.length > 0) return matching.chooseByName('watched', times);
  const shares = matching.free().filter(isShareWatched);
  const held = matching.holder('watched');
  if (shares.length > 0 && !(held && isShareWatched(held)))
    matching.choose('watched', shares.slice(0, 1));
}

/** Of several columns that could hold a player's events, the one that does. */
export function chooseEvent(matching: TraceMatching): void {
  if (matching.isSettled('event')) return;
  const states = matching.free().filter(({ header }) => /status|event|action/i.test(header));
  const found = [...matching.named('event'), ...states].filter((column) =>
    valuesOf(column).some(isEventName),
  );
  matching.choose('event', found.slice(0, 1));
}
