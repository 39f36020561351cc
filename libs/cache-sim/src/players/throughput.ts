import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { readDocument } from '@cellcast/ingest';
import { InputError, sumOf } from '@cellcast/kit';

export interface Sample {
  seconds: number;
  bitsPerSecond: number;
  roundTripSeconds: number;
}

const logSchema = z
  .array(
    z.object({
      duration_ms: z.number().min(0),
      bandwidth_kbps: z.number().min(0),
      latency_ms: z.number().min(0).default(0),
    }),
  )
  .min(1);

const WANTED = 'a throughput log is a JSON list of objects with duration_ms and bandwidth_kbps';
const LOG_FILE = /^[^.].*\.json(\.gz)?$/i;
/** A player on a slower log than this would step through its samples without end. */
const LEAST_MEAN_BITS_PER_SECOND = 1000;

function readLog(file: string): Sample[] {
  const samples = readDocument(file, logSchema, WANTED)
    .filter((row) => row.duration_ms > 0)
    .map((row) => ({
      seconds: Math.max(1, row.duration_ms) / 1000,
      bitsPerSecond: row.bandwidth_kbps * 1000,
      roundTripSeconds: row.latency_ms / 1000,
    }));
  const bits = sumOf(samples, (sample) => sample.seconds * sample.bitsPerSecond);
  if (bits <= LEAST_MEAN_BITS_PER_SECOND * sumOf(samples, (sample) => sample.seconds)) {
    throw new InputError(
      `${file}: the log carries next to nothing; give samples with duration_ms above 0 and a mean bandwidth_kbps above 1`,
    );
  }
  return samples;
}

/** Reads one log in the format of the Sabre simulator, or every log in a folder. */
export function readThroughputLogs(path: string): Sample[][] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [readLog(path)];
  const files = readdirSync(path).filter((name) => LOG_FILE.test(name));
  if (files.length === 0) {
    throw new InputError(`players.throughput: ${path} has no .json file; name a log or its folder`);
  }
  return files.sort().map((name) => readLog(join(path, name)));
}

/** A player's own link, which plays a log in a loop. Time must not go back. */
export class AccessLink {
  /** When the sample last asked for ends. */
  changesAt: number;

  constructor(
    private readonly log: readonly Sample[],
    private index: number,
    now: number,
  ) {
    this.changesAt = now + log[index].seconds;
  }

  at(now: number): Sample {
    while (this.changesAt <= now) {
      this.index = (this.index + 1) % this.log.length;
      this.changesAt += this.log[this.index].seconds;
    }
    return this.log[this.index];
  }
}
