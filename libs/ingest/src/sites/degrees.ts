const SEXAGESIMAL =
  /^([NSEW])?\s*([+-])?(\d+(?:\.\d+)?)\s*[°º:d]?\s*(?:(?<=[°º:d\s])(\d{1,2}(?:\.\d+)?)\s*['′’:]?\s*(?:(?<=['′’:\s])(\d{1,2}(?:\.\d+)?)\s*(?:["″”]|''|′′)?)?)?\s*([NSEW])?$/i;

/**
 * Reads 37.78, 37,78, 122.4W or 37°46'48"N. NaN for anything else, and for a letter that is not one
 * of the two in `hemispheres`, of which the second is negative.
 */
export function degreesOf(text: string, hemispheres = ''): number {
  const plain = text
    .trim()
    .replace(/[\uff00-\uffef]/g, (wide) => wide.normalize('NFKC'))
    .replace('−', '-')
    .replace(',', '.');
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain)) return Number(plain);
  const match = plain.length < 40 && SEXAGESIMAL.exec(plain);
  if (!match) return NaN;
  const [, before, sign, whole, minutes = '0', seconds = '0', after] = match;
  const letter = (before ?? after)?.toUpperCase();
  const isClear = !letter || (hemispheres.includes(letter) && !sign && !(before && after));
  if (!isClear || Number(minutes) >= 60 || Number(seconds) >= 60) return NaN;
  const size = Number(whole) + Number(minutes) / 60 + Number(seconds) / 3600;
  return sign === '-' || (letter && letter === hemispheres[1]) ? -size : size;
}
