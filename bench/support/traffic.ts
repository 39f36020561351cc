import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { zipfShares } from '@cellcast/demand';
import { Random, WeightedChoice } from '@cellcast/kit';
import type { Finding } from '../benchmark';
import { type Flood, flood, type FloodOptions, httpCall } from './flood';
import { redis } from './redis-servers';
import { type Server, stopAll } from './servers';

const random = new Random(1);
const popularity = new WeightedChoice(zipfShares(50, 0.729));

/** A request for one of the default scenario's videos, by its popularity. */
export function someView(area?: string): object {
  return { video: `v${1 + popularity.draw(random)}`, area };
}

export function batchCalls(size: number, area?: string, headers?: string): Buffer[] {
  return Array.from({ length: 20 }, () =>
    httpCall(
      '/v1/requests/batch',
      { requests: Array.from({ length: size }, () => someView(area)) },
      headers,
    ),
  );
}

/** Calls a second, in a flood that must have met no other answer. */
export function rateOf({ latencies, seconds }: Flood, status: number): number {
  if ([...latencies.keys()].join() !== String(status)) {
    throw new Error(`Expected only ${status}, and got ${[...latencies.keys()].join(', ')}`);
  }
  return (latencies.get(status) ?? []).length / seconds;
}

export interface HttpLoad extends Omit<FloodOptions, 'seconds'> {
  title: string;
  status: number;
  /** Requests for video in each call. */
  size: number;
}

export const MEASURED_AREA = 'a';

/** Calls a second. It makes the area anew, so that no load pays for the viewers of the one before. */
export async function callRate(server: Server, load: HttpLoad, seconds: number): Promise<number> {
  const path = `/v1/areas/${MEASURED_AREA}`;
  await server.post('/v1/areas', { id: MEASURED_AREA });
  const answered = await flood(server.url, { ...load, seconds });
  const { requests } = (await server.get(path)).body;
  const sent = load.size * (answered.latencies.get(load.status) ?? []).length;
  if (requests !== sent)
    throw new Error(`${sent} requests were answered, and ${requests} admitted`);
  await server.call('DELETE', path);
  return rateOf(answered, load.status);
}

/** Measures on an empty store of each kind, given as the flags of `serve`. */
export async function onEachStore(
  measure: (flags: string[], otherStore: () => Promise<string[]>) => Promise<Finding[]>,
): Promise<Finding[]> {
  const folder = mkdtempSync(join(tmpdir(), 'cellcast-bench-'));
  const named = (store: string, findings: Finding[]): Finding[] =>
    findings.map((finding) => ({ ...finding, name: `${store}: ${finding.name}` }));
  const onDisk = async (): Promise<string[]> => ['--data', mkdtempSync(join(folder, 'data-'))];
  const inRedis = async (): Promise<string[]> => ['--redis', (await redis()).url];
  try {
    const embedded = named('embedded', await measure(await onDisk(), onDisk));
    await stopAll();
    return [...embedded, ...named('Redis', await measure(await inRedis(), inRedis))];
  } finally {
    await stopAll();
    rmSync(folder, { recursive: true });
  }
}
