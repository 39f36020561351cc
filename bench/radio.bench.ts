import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hexagonalSites, layoutSchema } from '@cellcast/radio';
import type { CapacityResult } from '@cellcast/sweep';
import type { Finding } from './benchmark';
import { commandUsage, simulateUsage, timeRatio, type Usage } from './child-usage';

const CARRIER = 'radio.bandwidth=20MHz';
const LAYOUT = [CARRIER, 'radio.layout.sites=19'];

async function middleOfThree(settings: string[]): Promise<Usage> {
  const runs: Usage[] = [];
  while (runs.length < 3) runs.push(await simulateUsage(settings));
  return runs.sort((a, b) => a.cpuSeconds - b.cpuSeconds)[1];
}

async function layoutCost(name: string, demand: string[]): Promise<Finding> {
  const without = await middleOfThree([CARRIER, 'areas.0.cells=57', ...demand]);
  return timeRatio(
    `19 sites / 57 cells with no layout, ${name}`,
    await middleOfThree([...LAYOUT, ...demand]),
    without,
    1.5,
  );
}

async function searchCost(name: string, settings: string[]): Promise<Finding> {
  const search = await commandUsage<CapacityResult>('capacity', settings);
  const run = await middleOfThree([...settings, `demand.rate=${search.result.requestsPerSecond}`]);
  return timeRatio(`A capacity search / a day at the rate found, ${name}`, search, run, 20);
}

/** The larger network has ten times the demand too. */
async function growth(folder: string): Promise<Finding[]> {
  const { sites } = hexagonalSites(layoutSchema.parse({ sites: 61, reserved: 6, interferers: 6 }));
  const settingsFor = (count: number): string[] => {
    const file = join(folder, `${count}.csv`);
    writeFileSync(
      file,
      ['x,y', ...sites.slice(0, count).map(({ x, y }) => `${x},${y}`)].join('\n'),
    );
    return [
      CARRIER,
      'radio.subframes=1',
      `radio.layout.sites=${file}`,
      `demand.rate=${0.004 * count}`,
    ];
  };
  const findings: Finding[] = [];
  for (const command of ['coverage', 'simulate', 'capacity']) {
    const [small, large] = [
      await commandUsage(command, settingsFor(61)),
      await commandUsage(command, settingsFor(610)),
    ];
    findings.push(timeRatio(`610 sites / 61, ${command}`, large, small, 12), {
      name: '  peak memory',
      value: large.peakMegabytes / small.peakMegabytes,
      atMost: 12,
      detail: `${large.peakMegabytes.toFixed(0)} MB against ${small.peakMegabytes.toFixed(0)} MB`,
    });
  }
  return findings;
}

export async function run(): Promise<Finding[]> {
  const folder = mkdtempSync(join(tmpdir(), 'cellcast-'));
  try {
    return [
      await layoutCost('the default day', []),
      await layoutCost('60 days of light demand', ['demand.rate=0.03', 'run.duration=60d']),
      await searchCost('hmsc', LAYOUT),
      await searchCost('hmsc on one subframe', [...LAYOUT, 'radio.subframes=1', 'radio.mcs=14']),
      await searchCost('hmsc with no layout', [CARRIER, 'areas.0.cells=57']),
      {
        ...(await searchCost('pooled', [...LAYOUT, 'delivery.scheme=pooled'])),
        atMost: 60,
        goal: { atMost: 20 },
      },
      ...(await growth(folder)),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
