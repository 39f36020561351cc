import type { Finding } from './benchmark';
import { simulateUsage, timeRatio, type Usage } from './child-usage';

/** The least of three runs, which is the one that the machine disturbed least. */
async function usageOf(scheme: string, scale: number): Promise<Usage> {
  const settings = [
    `delivery.scheme=${scheme}`,
    'delivery.channels=435',
    'run.duration=3h',
    `catalog.videos=${1000 * scale}`,
    `demand.rate=${scale}`,
  ];
  const runs = [];
  while (runs.length < 3) runs.push(await simulateUsage(settings));
  return runs.reduce((best, one) => (one.cpuSeconds < best.cpuSeconds ? one : best));
}

export async function run(): Promise<Finding[]> {
  const [small, large, hmsc] = [
    await usageOf('pooled', 1),
    await usageOf('pooled', 10),
    await usageOf('hmsc', 10),
  ];
  return [
    timeRatio('Pooled with ten times the videos and requests / the small run', large, small, 12),
    { ...timeRatio('The large run / that of hmsc', large, hmsc, 4.5), goal: { atMost: 3 } },
  ];
}
