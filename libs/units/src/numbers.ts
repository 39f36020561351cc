export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = {
  '.': /^[+-]?([1-9]\d{0,2}([,'’_\s]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.'’_\s]\d{3})+(,\d*)?$/,
};

/** The number that `text` is under one decimal mark, with or without grouped digits; else NaN. */
export function numberWith(mark: DecimalMark, text: string): number {
  const ungrouped = GROUPED[mark].test(text)
    ? text.replace(mark === '.' ? /[^\d.+-]/g : /[^\d,+-]/g, '')
    : text;
  if (mark === ',' && ungrouped.includes('.')) return NaN;
  const plain = mark === ',' ? ungrouped.replace(',', '.') : ungrouped;
  return PLAIN.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : NaN;
}

/** The mark without which `text` is no number, if there is one. */
export function provenMark(text: string): DecimalMark | undefined {
  const [point, comma] = [numberWith('.', text), numberWith(',', text)].map(Number.isFinite);
  return point === comma ? undefined : point ? '.' : ',';
}

/** Whether `text` is like 1,234, which some read as a thousand times what others do. */
export function hasDoubtfulComma(text: string): boolean {
  return /^[+-]?[1-9]\d{0,2},\d{3}$/.test(text);
}

/** Reads a number by `mark`, or by the other where only that fits. With no mark, 1,234 is NaN. */
export function parseNumber(text: string, mark?: DecimalMark): number {
  if (!mark && hasDoubtfulComma(text)) return NaN;
  const value = numberWith(mark ?? '.', text);
  return Number.isNaN(value) ? numberWith(mark === ',' ? '.' : ',', text) : value;
}

const LONGEST_QUANTITY = 64;

/** Parts "1,5 Mbit/s" into its figure and its unit; either may be empty. */
export function splitQuantity(text: string): { figure: string; unit: string } {
  const plain =
    text.length > LONGEST_QUANTITY ? '' : text.normalize('NFKC').replace('−', '-').trim();
  const figure = /^[+-]?[\d.,'’_ ]*\d\.?(e[+-]?\d+)?/i.exec(plain)?.[0] ?? '';
  return { figure, unit: plain.slice(figure.length).trim() };
}
