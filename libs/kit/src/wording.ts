import { distance } from 'fastest-levenshtein';
import { formatFixed } from './format';

const MOST_QUOTED = 60;

/** Text from outside as it may stand in a message: short, and with no control characters. */
export function printable(text: string, most = MOST_QUOTED): string {
  const short = text.length > most ? `${text.slice(0, most)}…` : text;
  return short.replace(/\p{Cc}/gu, '\uFFFD');
}

export function quoted(text: string): string {
  return `"${printable(text)}"`;
}

/** The first clause of a library's complaint, which may quote the input. */
export function causeOf(error: unknown): string {
  return printable((error as Error).message.split(/[;\n]/)[0], 3 * MOST_QUOTED);
}

export function listed(words: readonly string[], last: 'and' | 'or'): string {
  return words.length < 2
    ? words.join('')
    : `${words.slice(0, -1).join(', ')} ${last} ${words.at(-1)}`;
}

export function counted(count: number, noun: string): string {
  return `${formatFixed(count, 0)} ${noun}${count === 1 ? '' : 's'}`;
}

/** The known word that a mistyped one was probably meant to be. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');
  const letters = (text: string): string => [...text].sort().join('');
  const typed = plain(word.slice(0, MOST_QUOTED));
  let best: string | undefined;
  let fewestEdits = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const candidate of known) {
    const meant = plain(candidate);
    const edits = Math.min(
      distance(typed, meant),
      letters(typed) === letters(meant) ? 1 : Infinity,
    );
    if (edits < fewestEdits) [best, fewestEdits] = [candidate, edits];
  }
  return best ?? known.find((candidate) => typed.length > 2 && plain(candidate).startsWith(typed));
}

/** Such as Object, Map or Promise. Unlike `instanceof`, it holds for a value of another realm. */
export function typeNameOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}
