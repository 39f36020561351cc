import { listed, quoted } from '@cellcast/kit';
import { DURATION, type Measure } from '@cellcast/units';

/** A purpose that a column can serve. */
export interface Role {
  /**
   * Its headers besides the role's own name, in lower case with no spaces between a header's words.
   * Each string lists equally good ones, the best first. A `+` marks one that counts only with a unit.
   */
  headers: string[];
  measure?: Measure;
  /** Set where a table is still read without a column that turns up too late. */
  isMinor?: boolean;
}

const LONGEST_HEADER = 80;

function wordsOf(header: string): string[] {
  const spaced = header.slice(0, LONGEST_HEADER).replace(/(?<=\p{Ll}{2})(?=\p{Lu})/gu, ' ');
  return spaced.match(/[\p{L}\p{M}\p{N}/]+/gu) ?? [];
}

function keyOf(words: string[]): string {
  return words.join('').normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

function unitIn(words: string[], measure?: Measure): string | undefined {
  const rest = /^(in|epoch|unix)$/i.test(words[0] ?? '') ? words.slice(1) : words;
  if (measure === DURATION && /^hh?mm$/i.test(rest.join(''))) return 'h';
  // A header's case says nothing of bits and bytes, where it is all that is wrong with the unit.
  return [rest.join(' '), rest.join('/'), rest.join(' ').toUpperCase()].find((unit) =>
    measure?.unitSize(unit),
  );
}

/** The ways to take a header as a name and a unit: "Play time (ms)", "lengthSeconds". */
function readings(header: string, measure?: Measure): { key: string; unit?: string }[] {
  const words = wordsOf(header);
  const found = [{ key: keyOf(words), unit: unitIn(words, measure) }];
  for (let cut = 1; cut < words.length; cut++) {
    const unit = unitIn(words.slice(cut), measure);
    if (unit) found.push({ key: keyOf(words.slice(0, cut)), unit });
  }
  const aside = header.search(/[([]/);
  if (aside > 0) found.push({ key: keyOf(wordsOf(header.slice(0, aside))), unit: undefined });
  return found;
}

/** 0 for the role's own name, more for weaker synonyms, Infinity for no match. */
export function rankOf(header: string, name: string, role: Role): number {
  const tiers = [name, ...role.headers].map((tier) => ` ${tier} `);
  const rank = (text: string): number => {
    const ways = readings(text, role.measure);
    const tier = tiers.findIndex((names) =>
      ways.some(
        ({ key, unit }) => names.includes(` ${key} `) || (unit && names.includes(` ${key}+ `)),
      ),
    );
    return tier < 0 ? Infinity : tier;
  };
  const whole = rank(header);
  // The last part of a nested JSON key, such as request.uri, is the weakest sign.
  return whole < Infinity || !header.includes('.') || header.includes('/')
    ? whole
    : tiers.length + rank(header.slice(header.lastIndexOf('.') + 1));
}

export function chosenIndex(header: readonly string[], choice: string | number): number {
  const exact = header.indexOf(String(choice));
  if (exact >= 0) return exact;
  if (typeof choice === 'number') return choice <= header.length ? choice - 1 : -1;
  const key = keyOf(wordsOf(choice));
  return header.findIndex((text) => key !== '' && keyOf(wordsOf(text)) === key);
}

/** A header with no case, accents or marks between its words. */
export function wordKey(header: string): string {
  return keyOf(wordsOf(header));
}

/** A header's words in lower case, one space apart. */
export function spacedWords(header: string): string {
  return wordsOf(header)
    .map((word) => keyOf([word]))
    .join(' ');
}

export function unitOfHeader(header: string, measure?: Measure): string | undefined {
  return readings(header, measure).find(({ unit }) => unit)?.unit;
}

export function listedHeaders(header: readonly string[]): string {
  const shown = header.slice(0, 20).map(quoted);
  return listed(header.length > shown.length ? [...shown, 'more'] : shown, 'and');
}
