import type { CapacityResult } from '@cellcast/sweep';
import { commandUsage } from '../child-usage';

/** 57 cells, all in step, with videos of 1 Mbit/s. */
export const CITY = ['radio.bandwidth=20MHz', 'radio.layout.sites=19', 'radio.layout.wrap=true'];
export const AUTO = ['radio.subframes=auto', 'radio.mcs=auto'];
export const AIRTIME = 'delivery.scheme=airtime';

export interface BenchDemand {
  name: string;
  settings: string[];
}

export function demandOf(name: string, videos: number, zipf: number, length: string): BenchDemand {
  return {
    name,
    settings: [`catalog.videos=${videos}`, `demand.zipf=${zipf}`, `catalog.length=${length}`],
  };
}

export const DEMANDS = [
  demandOf("the paper's", 50, 0.729, '1h'),
  demandOf('a long tail', 2000, 1.1, '40min'),
  demandOf('a few hits', 20, 1.5, '40min'),
  demandOf('a premiere', 3, 2, '1h'),
];

export async function capacityOf(
  settings: readonly string[],
  precision = '2%',
): Promise<CapacityResult> {
  return (
    await commandUsage<CapacityResult>('capacity', [...CITY, ...settings], undefined, [
      '--precision',
      precision,
    ])
  ).result;
}

export function fixedAt({ subframes, mcs }: { subframes: number; mcs: number }): string[] {
  return [`radio.subframes=${subframes}`, `radio.mcs=${mcs}`];
}

export function detailOf({ subframes, mcs, viewers, gainInterval }: CapacityResult): string {
  const [low, high] = [gainInterval?.low, gainInterval?.high].map((end) => end?.toFixed(2) ?? '?');
  return `${low} to ${high}; ${viewers.toFixed(0)} viewers; ${subframes > 0 ? `${subframes} at MCS ${mcs}` : 'no subframe'}`;
}
