import { quoted } from '@cellcast/kit';
import { SHARE_WATCHED } from '@cellcast/units';
import { type Amounts, median, NO_VALUE, openAmounts } from '../tables/amounts';
import type { Column } from '../tables/columns';
import { shareInHeader } from './columns/choose-details';
import type { TraceRole, TraceTable } from './columns/roles';

/** The unit of a column that holds shares, and whether the numbers had to tell it. */
function shareUnit(
  table: TraceTable,
  column: Column,
): { unit: string; isGuess: boolean } | undefined {
  if (column.unit)
    return SHARE_WATCHED.unitSize(column.unit) ? { unit: column.unit, isGuess: false } : undefined;
  const texts = table.sampleOf(column).filter((text) => !NO_VALUE.test(text));
  const said = shareInHeader(column.header);
  if (said === 'fraction') return { unit: said, isGuess: false };
  if (texts.some((text) => text.endsWith('%'))) return { unit: '%', isGuess: false };
  const numbers = texts.map((text) => Number(text.replace(',', '.'))).filter(Number.isFinite);
  const areFractions =
    numbers.every((value) => value <= 1) && numbers.some((value) => value % 1 > 0);
  if (said === '%') return { unit: areFractions ? 'fraction' : '%', isGuess: areFractions };
  if (said) return { unit: median(numbers) <= 1 ? 'fraction' : '%', isGuess: true };
  // A header that says "time" has seconds, however few.
  return areFractions && numbers.length > 1 && /^(watched|viewed|played)$/i.test(column.header)
    ? { unit: 'fraction', isGuess: true }
    : undefined;
}

/** Opens the column of how much was watched: a time, or a share of the video. */
export async function openWatched(
  table: TraceTable,
  likelyUnit?: string,
): Promise<{ watches?: Amounts<TraceRole>; isShare: boolean }> {
  const column = table.peek('watched');
  const share = column && shareUnit(table, column);
  if (!share)
    return { watches: await openAmounts(table, 'watched', { likelyUnit }), isShare: false };
  if (share.isGuess) {
    table.note(
      `${quoted(column.header)} is read as a ${share.unit === '%' ? 'percentage' : 'fraction'} of the video, going by the size of the numbers; demand.units.watched changes that`,
    );
  }
  const found = { measure: SHARE_WATCHED, unit: share.unit };
  return { watches: await openAmounts(table, 'watched', { found }), isShare: true };
}
