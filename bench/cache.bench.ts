import { studyCaches } from '@cellcast/cache-sim';
import { loadWorkload, zipfShares } from '@cellcast/demand';
import { Random, WeightedChoice } from '@cellcast/kit';
import { parseScenario } from '@cellcast/scenario';
import { cpuSeconds, type Finding } from './benchmark';
import { countLines, withRecordsFile, withTraceFile } from './trace-file';

const VIDEOS = 10_000;
const ITEMS_PER_CACHE = 100;
const LEAVES = 8;

/** The tree of 15 under LCE as one would first write it; cache i has the parent i / 2. */
function mapLruHitRatio(requests: number): number {
  const random = new Random(1);
  const popularity = new WeightedChoice(zipfShares(VIDEOS, 0.8));
  const caches = Array.from({ length: 2 * LEAVES }, () => new Map<number, true>());
  let hits = 0;
  for (let i = 0; i < requests; i++) {
    const video = popularity.draw(random);
    for (let node = LEAVES + random.below(LEAVES); node > 0; node >>= 1) {
      const cache = caches[node];
      const isHit = cache.delete(video);
      cache.set(video, true);
      if (isHit) {
        hits++;
        break;
      }
      if (cache.size > ITEMS_PER_CACHE) cache.delete(cache.keys().next().value as number);
    }
  }
  return hits / requests;
}

async function hitRatioOf(document: object): Promise<number> {
  const scenario = parseScenario(document);
  return (await studyCaches(scenario, await loadWorkload(scenario))).hitRatio;
}

function millions(count: number, seconds: number): string {
  return `${(count / seconds / 1e6).toFixed(2)}M`;
}

async function treeAgainstMaps(): Promise<Finding> {
  const requests = 10_000_000;
  const hitRatios: number[] = [];
  const seconds = await cpuSeconds(async () =>
    hitRatios.push(
      await hitRatioOf({
        catalog: { videos: VIDEOS },
        demand: { zipf: 0.8 },
        tiers: { size: `${ITEMS_PER_CACHE} items` },
        run: { requests, warmupRequests: 0 },
      }),
    ),
  );
  const plainSeconds = await cpuSeconds(() => hitRatios.push(mapLruHitRatio(requests)));
  if (Math.abs(hitRatios[0] - hitRatios[1]) > 0.002) {
    throw new Error(`The two did different work: their hit ratios are ${hitRatios.join(' and ')}`);
  }
  return {
    name: 'Tree of 15: speed over LRUs made of Maps',
    value: plainSeconds / seconds,
    // The Maps run at 29 times Icarus's speed or more, so this keeps it above 30 times.
    atLeast: 1.1,
    detail: `${millions(requests, seconds)} against ${millions(requests, plainSeconds)} requests a CPU second`,
  };
}

function csvAgainstLineCount(): Promise<Finding> {
  const rows = 10_000_000;
  return withTraceFile({ rows, videos: VIDEOS, requestsPerSecond: 100 }, async (trace) => {
    const tiers = { topology: 'path', levels: 1, size: '1000 items' };
    const seconds = await cpuSeconds(() => hitRatioOf({ demand: { trace }, tiers }));
    const countSeconds = await cpuSeconds(() => countLines(trace));
    return {
      name: "One LRU from a CSV: time over a line count's",
      value: seconds / countSeconds,
      atMost: 10,
      detail: `${millions(rows, seconds)} rows a CPU second; the count takes ${countSeconds.toFixed(2)} s`,
    };
  });
}

function recordsAgainstCsv(): Promise<Finding> {
  const rows = 10_000_000;
  return withRecordsFile({ rows, videos: 100_000, requestsPerSecond: 100 }, async (...files) => {
    const tiers = { topology: 'path', levels: 1, size: '50MB' };
    const [hitRatios, seconds] = [new Set<number>(), [] as number[]];
    for (const trace of files)
      seconds.push(
        await cpuSeconds(async () => hitRatios.add(await hitRatioOf({ demand: { trace }, tiers }))),
      );
    if (hitRatios.size > 1) throw new Error('The records and the CSV gave different hit ratios');
    return {
      name: 'One LRU from oracleGeneral: speed over the same rows as CSV',
      value: seconds[1] / seconds[0],
      atLeast: 1.3,
      detail: `${millions(rows, seconds[0])} against ${millions(rows, seconds[1])} requests a CPU second`,
    };
  });
}

export async function run(): Promise<Finding[]> {
  return [await treeAgainstMaps(), await csvAgainstLineCount(), await recordsAgainstCsv()];
}
