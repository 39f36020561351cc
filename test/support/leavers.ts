import fc from 'fast-check';
import { loadWorkload } from '@cellcast/demand';
import { simulate } from '@cellcast/emulator';
import { parseScenario } from '@cellcast/scenario';

export async function simulated(document, scheme: string) {
  const scenario = parseScenario({ ...document, delivery: { ...document.delivery, scheme } });
  return simulate(scenario, await loadWorkload(scenario));
}

/** From a thousandth to all, evenly by logarithm. */
const shareWatched = fc.integer({ min: 0, max: 30 }).map((tenths) => 10 ** (-tenths / 10));
const habits = fc.record({
  leave: fc.constantFrom(0.5, 0.9, 1, 1),
  watched: shareWatched,
  startMidway: fc.constantFrom(0, 0, 0.3),
  pause: fc.constantFrom(0, 0, 0.3),
  seek: fc.constantFrom(0, 0, 0.3),
});
export const world = fc
  .record({
    viewers: habits,
    videos: fc.constantFrom(3, 20),
    length: fc.constantFrom(120, 600),
    rate: fc.constantFrom(0.05, 1),
    channels: fc.constantFrom(8, 60),
    seed: fc.nat(99),
  })
  .map(({ viewers, videos, length, rate, channels, seed }) => ({
    seed,
    catalog: { videos, length },
    demand: { rate, viewers },
    delivery: { channels },
    run: { warmup: length, duration: length + 4000 / rate },
  }));
