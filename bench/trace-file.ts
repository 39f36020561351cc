import { createReadStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { zipfShares } from '@cellcast/demand';
import { OutputFile } from '@cellcast/ingest';
import { Random, WeightedChoice } from '@cellcast/kit';

export interface TraceShape {
  rows: number;
  videos: number;
  requestsPerSecond: number;
  /** Writes the seconds since the start; an offset to the millisecond if absent. */
  time?: (seconds: number) => string;
}

async function withLines<T>(
  count: number,
  line: (index: number) => string,
  work: (path: string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'cellcast-bench-'));
  try {
    const file = new OutputFile(join(folder, 'trace.csv'));
    for (let index = 0; index < count; index++) file.write(line(index));
    file.commit();
    return await work(file.path);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Writes a seeded `time,video` log with Zipf 0.8 popularity, for as long as `work` lasts. */
export function withTraceFile<T>(
  shape: TraceShape,
  work: (path: string) => Promise<T>,
): Promise<T> {
  const { rows, videos, requestsPerSecond, time = (seconds) => seconds.toFixed(3) } = shape;
  const random = new Random(1);
  const popularity = new WeightedChoice(zipfShares(videos, 0.8));
  let seconds = 0;
  const line = (index: number): string => {
    if (index === 0) return 'time,video\n';
    seconds += random.exponential(1 / requestsPerSecond);
    return `${time(seconds)},v${popularity.draw(random) + 1}\n`;
  };
  return withLines(rows + 1, line, work);
}

/** Writes a seeded log of sized videos with Zipf 0.8 popularity, as oracleGeneral records and as CSV. */
export function withRecordsFile<T>(
  { rows, videos, requestsPerSecond }: TraceShape,
  work: (records: string, csv: string) => Promise<T>,
): Promise<T> {
  const random = new Random(1);
  const popularity = new WeightedChoice(zipfShares(videos, 0.8));
  const records = Buffer.alloc(24 * rows);
  const line = (index: number): string => {
    if (index === 0) return 'time,video,size\n';
    const [time, video] = [Math.floor(index / requestsPerSecond), popularity.draw(random)];
    const size = 1000 + ((video * 7919) % 9000);
    let at = records.writeUInt32LE(time, 24 * (index - 1));
    at = records.writeBigUInt64LE(BigInt(video), at);
    records.writeBigInt64LE(-1n, records.writeUInt32LE(size, at));
    return `${time},${video},${size}\n`;
  };
  return withLines(rows + 1, line, (csv) => {
    writeFileSync(`${csv}.bin`, records);
    return work(`${csv}.bin`, csv);
  });
}

/** The least that any reader of the file must do. */
export async function countLines(path: string): Promise<number> {
  let lines = 0;
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    for (let i = 0; i < chunk.length; i++) if (chunk[i] === 0x0a) lines++;
  }
  return lines;
}

const VIEWERS_AT_ONCE = 400;
const SEGMENTS = 50;
const SEGMENT_SECONDS = 4;
const AGENT =
  'Mozilla/5.0 (Linux; Android 14) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0 Mobile Safari/537.36';

/** Writes a seeded log in the combined format, in which each viewer fetches 50 segments. */
export function withAccessLog<T>(
  { rows, hasTokens }: { rows: number; hasTokens: boolean },
  work: (path: string, viewings: number) => Promise<T>,
): Promise<T> {
  const random = new Random(1);
  const popularity = new WeightedChoice(zipfShares(1000, 0.8));
  const watching: number[] = [];
  const line = (row: number): string => {
    const [round, seat] = [Math.floor(row / VIEWERS_AT_ONCE), row % VIEWERS_AT_ONCE];
    const viewer = Math.floor(round / SEGMENTS) * VIEWERS_AT_ONCE + seat;
    if (round % SEGMENTS === 0) watching[seat] = popularity.draw(random);
    const time = new Date(Date.UTC(2026, 0) + (1000 * SEGMENT_SECONDS * row) / VIEWERS_AT_ONCE);
    const stamp = time
      .toUTCString()
      .replace(/^\w+, (\d+) (\w+) (\d+) (\S+) GMT/, '$1/$2/$3:$4 +0000');
    const request = `GET /vod/v${watching[seat]}/720p/${round % SEGMENTS}.ts${hasTokens ? `?token=${row}` : ''} HTTP/1.1`;
    return `10.${viewer >> 16}.${(viewer >> 8) & 255}.${viewer & 255} - - [${stamp}] "${request}" 200 900000 "-" "${AGENT}"\n`;
  };
  return withLines(rows, line, (path) => work(path, rows / SEGMENTS));
}
