import { Byte, type Row, type Splitter } from './row';

export const COMMON_LOG_HEADER = ['client', 'time', 'method', 'url', 'status', 'agent'];

// Apache's and nginx's common and combined formats, with or without a virtual host in front.
const ENTRY =
  /^(?:\S+ )?(\S+) \S+ \S+ \[([^\]]{1,40})\] "(\S*) ?([^\s"]*)(?:[^"\\]|\\.){0,256}" (\d{3})(?: \S+ "(?:[^"\\]|\\.){0,4096}" "([^"]*))?/d;

export function isCommonLogEntry(line: string): boolean {
  return ENTRY.test(line);
}

export class CommonLogSplitter implements Splitter {
  split(row: Row, bytes: Buffer, from: number): number {
    const end = bytes.indexOf(Byte.LineFeed, from);
    // In Latin-1 a character's index is its byte's.
    const line = bytes.toString('latin1', from, end);
    const spans = ENTRY.exec(line)?.indices;
    row.bytes = bytes;
    row.count = spans || line.trim() === '' ? COMMON_LOG_HEADER.length : 0;
    for (let column = 0; column < row.count; column++) {
      const span = spans?.[column + 1];
      row.starts[column] = from + (span?.[0] ?? 0);
      row.ends[column] = from + (span?.[1] ?? 0);
    }
    return end + 1;
  }
}
