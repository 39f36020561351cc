import type { FileContent } from '@cellcast/flute';
import { mediaTypeOf } from '@cellcast/media';
import { Problem } from '../../core/answer';
import { isUnchanged, type Preconditions } from '../http/preconditions';
import { RawContent } from '../http/results';

export interface FileConditions extends Preconditions {
  range?: string;
}

/** The first and last byte of one range (RFC 9110, 14.1.2). A header in any other form is passed over. */
function rangeOf(header: string, length: number): [first: number, last: number] | undefined {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/i.exec(header.trim()) ?? [];
  if (!from && !to) return undefined;
  if (from && to && Number(to) < Number(from)) return undefined;
  const first = from ? Number(from) : Math.max(0, length - Number(to));
  if (first >= length) throw new Problem('bad-range', `the file has ${length} bytes`);
  return [first, from && to ? Math.min(Number(to), length - 1) : length - 1];
}

export function fileHeadersOf(path: string): { 'content-type': string } & Record<string, string> {
  return { 'content-type': mediaTypeOf(path), 'x-content-type-options': 'nosniff' };
}

/** The answer, and the bytes of the file that are in it. */
export function fileAnswer(
  path: string,
  { bytes, md5 }: FileContent,
  { range, ...conditions }: FileConditions,
): [RawContent, number] {
  const etag = `"${Buffer.from(md5, 'base64').toString('hex')}"`;
  const headers = { ...fileHeadersOf(path), etag, 'accept-ranges': 'bytes' };
  // Preconditions come before a range, and a 304 sends no bytes.
  if (isUnchanged(conditions, { etag })) return [new RawContent('', headers, 304), 0];
  const [first, last] = rangeOf(range ?? '', bytes.length) ?? [];
  if (first === undefined || last === undefined)
    return [new RawContent(bytes, headers), bytes.length];
  const part = bytes.subarray(first, last + 1);
  const whole = `bytes ${first}-${last}/${bytes.length}`;
  return [new RawContent(part, { ...headers, 'content-range': whole }, 206), part.length];
}
