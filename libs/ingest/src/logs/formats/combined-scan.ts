import { Byte } from '../../tables/row';

// The groups of nginx.ts's entry, after `front`.
const [CLIENT, TIME, METHOD, URL, STATUS, AGENT, FORWARDED, EXTRAS] = [2, 4, 6, 8, 10, 12, 14, 16];
const NOT_USUAL = -1;
const USUAL_FORWARDED = /^(-$|\d+\.\d+\.)/;
const [OPENING, CLOSING] = [0x5b, 0x5d];

function keep(spans: Int32Array | undefined, group: number, start: number, end: number): number {
  if (spans) {
    spans[group] = start;
    spans[group + 1] = end;
  }
  return end + 1;
}

/** Past a field that is not empty and ends at `stop`, whose span is kept if it has a group. */
function field(bytes: Buffer, at: number, stop: number, spans?: Int32Array, group = 0): number {
  if (at < 0) return NOT_USUAL;
  let end = at;
  let byte = bytes[end];
  // Quotes, spaces and line ends all come before the letters and digits.
  while (byte !== stop && (byte > Byte.Quote ? byte !== Byte.Backslash : byte === Byte.Space))
    byte = bytes[++end];
  return end > at && byte === stop ? keep(spans, group, at, end) : NOT_USUAL;
}

/** The same for a long text up to a quote, which the system's search finds sooner. */
function longField(
  bytes: Buffer,
  at: number,
  limit: number,
  spans?: Int32Array,
  group = 0,
): number {
  if (at < 0) return NOT_USUAL;
  const end =
    bytes[at + 1] === Byte.Quote && bytes[at] !== Byte.Quote
      ? at + 1
      : bytes.indexOf(Byte.Quote, at);
  return end >= 0 && end < limit && bytes[end - 1] !== Byte.Backslash
    ? keep(spans, group, at, end)
    : NOT_USUAL;
}

function past(bytes: Buffer, at: number, byte: number): number {
  return bytes[at] === byte ? at + 1 : NOT_USUAL;
}

function areDigits(bytes: Buffer, from: number, to: number): boolean {
  for (let at = from; at < to; at++)
    if (bytes[at] < Byte.Zero || bytes[at] > Byte.Zero + 9) return false;
  return true;
}

/** Cuts the usual line of the combined format from its bytes, which is quicker than its regular expression. */
export function scanCombined(bytes: Buffer, from: number, end: number, spans: Int32Array): boolean {
  let at = field(bytes, from, Byte.Space, spans, CLIENT);
  for (let i = from; i < at; i++) if (bytes[i] === Byte.Comma) return false;
  at = field(bytes, field(bytes, at, Byte.Space), Byte.Space);
  at = field(bytes, past(bytes, at, OPENING), CLOSING, spans, TIME);
  at = field(
    bytes,
    past(bytes, past(bytes, at, Byte.Space), Byte.Quote),
    Byte.Space,
    spans,
    METHOD,
  );
  at = field(bytes, field(bytes, at, Byte.Space, spans, URL), Byte.Quote);
  at = field(bytes, past(bytes, at, Byte.Space), Byte.Space, spans, STATUS);
  if (at !== spans[STATUS] + 4 || !areDigits(bytes, at - 4, at - 1)) return false;
  at = longField(bytes, past(bytes, field(bytes, at, Byte.Space), Byte.Quote), end);
  at = longField(bytes, past(bytes, past(bytes, at, Byte.Space), Byte.Quote), end, spans, AGENT);
  if (at === end) return true;

  at = past(bytes, at, Byte.Space);
  if (bytes[at] === Byte.Quote) {
    at = field(bytes, at + 1, Byte.Quote, spans, FORWARDED);
    if (at < 0 || !USUAL_FORWARDED.test(bytes.toString('latin1', spans[FORWARDED], at - 1)))
      return false;
    if (at === end) return true;
    at = past(bytes, at, Byte.Space);
  }
  spans[EXTRAS] = at;
  spans[EXTRAS + 1] = end;
  return at >= 0;
}
