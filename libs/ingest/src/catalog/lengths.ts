import { BITS_PER_BYTE, quoted } from '@cellcast/kit';
import { DATA_SIZE, DURATION, parseQuantity } from '@cellcast/units';
import { type Amounts, median, NO_VALUE, openAmounts } from '../tables/amounts';
import { spacedWords } from '../tables/headers';
import type { Table } from '../tables/table';

/** Film databases give these in minutes. */
const RUNNING_TIME = /^(run ?time|running ?time|laufzeit|spieldauer)$/;
const FILM_FACT = /\b(year|release|released|genres?|director|imdb|tmdb|jahr|annee)\b/;

const FEATURE_MINUTES = { least: 80, most: 170 };
/** Sizes that come to such a bitrate prove seconds. */
const USUAL_BITRATES = { least: 1e5, most: 3e7 };

/** Whether bare lengths are whole numbers of the size of films' minutes. */
function couldBeMinutes(texts: string[], typical: number): boolean {
  return texts.every((text) => /^\d{1,4}([.,]0)?$/.test(text)) && typical >= 20 && typical <= 240;
}

/** The bitrate that the sizes come to if the lengths are seconds; NaN where there are none. */
function impliedBitrate<R extends string>(table: Table<R>, typicalLength: number): number {
  const column = table.peek('size' as R);
  const unitSize = DATA_SIZE.unitSize(column?.unit ?? 'B');
  const sizes = column
    ? table.sampleOf(column).map((text) => parseQuantity(DATA_SIZE, text, unitSize))
    : [];
  return (median(sizes.filter((size) => size > 0)) * BITS_PER_BYTE) / typicalLength;
}

/** Whether the lengths are a film database's running times in minutes. Says so where they may be. */
function areMinutes<R extends string>(table: Table<R | 'length'>, isCatalog: boolean): boolean {
  const column = table.peek('length');
  const texts =
    column && !column.unit ? table.sampleOf(column).filter((text) => !NO_VALUE.test(text)) : [];
  const typical = median(texts.map(Number).filter((value) => value > 0));
  if (!column || !couldBeMinutes(texts, typical)) return false;

  const setting = `${table.spec.section}.units.length`;
  const header = quoted(column.header);
  const isRunningTime = RUNNING_TIME.test(spacedWords(column.header.replace(/^.*\./, '')));
  const isOfFilms = table.layout.header.some((text) => FILM_FACT.test(spacedWords(text)));
  // Cellcast's own `length` is in seconds.
  const isOwnName = column.header === 'length';
  const bitrate = impliedBitrate(table, typical);
  if (bitrate >= USUAL_BITRATES.least && bitrate <= USUAL_BITRATES.most) return false;
  const isFeature = typical >= FEATURE_MINUTES.least && typical <= FEATURE_MINUTES.most;
  const signs = [isRunningTime, isOfFilms && !isOwnName, isFeature].filter(Boolean).length;
  if (isCatalog && signs >= 2) {
    table.warn(
      `${header} is read in minutes, as film databases give it; if ${texts[0]} is seconds, every length and cost is 60 times too large. Set ${setting} to min or s`,
    );
    return true;
  }
  if (isRunningTime || isOfFilms) {
    table.warn(
      `${header} is read in seconds; if ${texts[0]} is minutes, every length and cost is 60 times too small. Set ${setting} to min or s`,
    );
  } else if (isCatalog && !isOwnName) {
    table.note(`${header} is read in seconds; if ${texts[0]} is minutes, set ${setting}=min`);
  }
  return false;
}

/** Opens the column of lengths. With `isCatalog`, a film database's running times are read in minutes. */
export function openLengths<R extends string>(
  table: Table<R | 'length'>,
  isCatalog = false,
): Promise<Amounts<R | 'length'> | undefined> {
  const found = areMinutes(table, isCatalog) ? { measure: DURATION, unit: 'min' } : undefined;
  return openAmounts(table, 'length', { needed: true, found });
}
