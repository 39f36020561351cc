import { createReadStream, mkdtempSync, rmSync } from 'node:fs';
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

/** Writes a seeded `time,video` log with Zipf 0.8 popularity, for as long as `work` lasts. */
export async function withTraceFile<T>(
  shape: TraceShape,
  work: (path: string) => Promise<T>,
): Promise<T> {
  const { rows, videos, requestsPerSecond, time = (seconds) => seconds.toFixed(3) } = shape;
  const folder = mkdtempSync(join(tmpdir(), 'cellcast-bench-'));
  try {
    const file = new OutputFile(join(folder, 'trace.csv'));
    const random = new Random(1);
    const popularity = new WeightedChoice(zipfShares(videos, 0.8));
    file.write('time,video\n');
    for (let row = 0, seconds = 0; row < rows; row++) {
      seconds += random.exponential(1 / requestsPerSecond);
      file.write(`${time(seconds)},v${popularity.draw(random) + 1}\n`);
    }
    file.commit();
    return await work(file.path);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The least that any reader of the file must do. */
export async function countLines(path: string): Promise<number> {
  let lines = 0;
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    for (let i = 0; i < chunk.length; i++) if (chunk[i] === 0x0a) lines++;
  }
  return lines;
}
