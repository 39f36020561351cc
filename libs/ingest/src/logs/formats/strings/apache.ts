import { HOPS } from '../pieces';
import { type FormatPart, HOST, LOCAL_TIME, type LogField, PATH, REQUEST_LINE } from './field';

const DIRECTIVE = /%[<>]?!?(?:\d{3},?)*(?:\{([^}]*)\})?[<>]?(\^\w\w|[a-zA-Z%])/g;

const LETTERS: Record<string, LogField | undefined> = {
  a: { name: 'client' },
  h: { name: 'client' },
  r: { name: 'url', pattern: REQUEST_LINE },
  U: { name: 'url', pattern: PATH },
  q: { name: 'query' },
  m: { name: 'method' },
  s: { name: 'status' },
  u: { name: 'remote_user' },
  v: { name: 'server_name', pattern: HOST },
};

/** A time in one of Apache's own forms, or in a form of strftime, which has as many spaces. */
function timeOf(form: string): LogField {
  const spaces = form.replace(/%c/g, '    ').replace(/%r/g, ' ').split(' ').length - 1;
  const word = String.raw`[^\s"\]|]+`;
  const isCount = /^((begin|end):)?[mu]?sec(_frac)?$/.test(form);
  return { name: 'time', pattern: isCount ? String.raw`\d+` : `${word}?(?: +${word}?){${spaces}}` };
}

function partsOf(letter: string, argument: string | undefined): FormatPart[] {
  if (letter === '%') return ['%'];
  if (letter === 't') {
    const isUsual = argument === undefined || /^(begin|end):?$/.test(argument);
    return isUsual ? ['[', { name: 'time', pattern: LOCAL_TIME }, ']'] : [timeOf(argument)];
  }
  if (argument === undefined || /^[ah]$/.test(letter))
    return [LETTERS[letter] ?? { name: `field_${letter}` }];
  const name = argument.toLowerCase().replace(/\W/g, '_');
  if (letter !== 'i') return [{ name: letter === 'C' ? `cookie_${name}` : `${name}_${letter}` }];
  return [
    name === 'x_forwarded_for' ? { name: 'forwarded', pattern: HOPS } : { name: `http_${name}` },
  ];
}

/** A time may be written by several directives, as in `%{%F %T}t.%{msec_frac}t %{%z}t`. */
function withWholeTimes(parts: FormatPart[]): FormatPart[] {
  const isTime = (part?: FormatPart): part is LogField =>
    typeof part === 'object' && part.name === 'time';
  const joined: FormatPart[] = [];
  for (const part of parts) {
    const [before, between] = joined.slice(-2);
    if (isTime(part) && isTime(before) && typeof between === 'string' && /^[ .,:T]?$/.test(between))
      joined.splice(-2, 2, {
        name: 'time',
        pattern: `${before.pattern}${between && `[${between}]`}${part.pattern}`,
      });
    else joined.push(part);
  }
  return joined;
}

/** The parts of a `LogFormat` string. */
export function apacheParts(format: string): FormatPart[] {
  const parts: FormatPart[] = [];
  let at = 0;
  for (const { 0: whole, 1: argument, 2: letter, index } of format.matchAll(DIRECTIVE)) {
    parts.push(format.slice(at, index), ...partsOf(letter, argument));
    at = index + whole.length;
  }
  return withWholeTimes([...parts, format.slice(at)]);
}
