import { buildTiers, createTierCaches, planForTiers } from '@cellcast/cache';
import { studyCaches } from '@cellcast/cache-sim';
import { loadWorkload } from '@cellcast/demand';
import { readTopology } from '@cellcast/ingest';
import {
  catalogBytes,
  parseScenario,
  type Stream,
  streamsOf,
  type Video,
} from '@cellcast/scenario';
import { solveWithHighs } from '@cellcast/solver';

/** Streams of videos v1, v2, …, whose every stream sends one byte a second unless told otherwise. */
export function streamsFor(count: number, video: Partial<Video> = {}) {
  return streamsOf(
    Array.from({ length: count }, (_, i) => ({
      id: `v${i + 1}`,
      lengthSeconds: 100,
      coding: 'single',
      bitrates: [8],
      ...video,
    })),
  );
}

export function setupOf(tiers: object, cells?: number) {
  const scenario = parseScenario({ tiers });
  const settings = scenario.tiers as NonNullable<typeof scenario.tiers>;
  return buildTiers(settings, readTopology(settings), cells, scenario.cost);
}

/** Tiers with their planned content in place, for viewers who watch whole streams at `rates`. */
export async function tiersFor(
  tiers: object,
  streams: Stream[],
  rates: number[] = [],
  cells?: number,
) {
  const setup = setupOf(tiers, cells);
  const bytes = catalogBytes(streams);
  const caches = createTierCaches(setup, bytes, 1);
  const parts = streams.map(({ index, lengthSeconds }) => ({
    stream: index,
    from: 0,
    to: lengthSeconds,
    sendsPerSecond: rates[index] ?? 0,
  }));
  const plan = await planForTiers(setup, {
    streams,
    rates,
    parts,
    catalogBytes: bytes,
    seed: 1,
    solver: solveWithHighs,
  });
  if (plan) caches.install(plan.contents);
  const heldStreams = (cache: string) => caches.held(cache).map((part) => part.stream);
  return { setup, caches, heldStreams };
}

export async function study(document: object) {
  const scenario = parseScenario(document);
  return studyCaches(scenario, await loadWorkload(scenario));
}
