import type { Finding } from './benchmark';
import { commandUsage, timeRatio } from './child-usage';
import { RELEASE, withRelease } from './support/release';

/** The least of three runs, which is the one that the machine disturbed least. */
async function usageOf(
  scheme: string,
  scale: number,
  cli?: string,
): Promise<{ cpuSeconds: number; result: { cost: number } }> {
  const settings = [
    `delivery.scheme=${scheme}`,
    'delivery.channels=435',
    'run.duration=3h',
    `catalog.videos=${1000 * scale}`,
    `demand.rate=${scale}`,
  ];
  const runs = [];
  while (runs.length < 3)
    runs.push(await commandUsage<{ cost: number }>('simulate', settings, cli));
  return runs.reduce((best, one) => (one.cpuSeconds < best.cpuSeconds ? one : best));
}

export async function run(): Promise<Finding[]> {
  const released = await withRelease((cli) => usageOf('pooled', 1, cli));
  const [small, large, hmsc] = [
    await usageOf('pooled', 1),
    await usageOf('pooled', 10),
    await usageOf('hmsc', 10),
  ];
  return [
    timeRatio('Pooled with ten times the videos and requests / the small run', large, small, 12),
    timeRatio(`The small run / that of ${RELEASE}`, small, released, 0.333),
    timeRatio('The large run / that of hmsc', large, hmsc, 3),
    {
      name: `The small run's cost / that of ${RELEASE}`,
      value: small.result.cost / released.result.cost,
      atMost: 1 + 1e-9,
    },
  ];
}
