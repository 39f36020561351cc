import { loadWorkload } from '@cellcast/demand';
import { simulate } from '@cellcast/emulator';
import { loadScenario } from '@cellcast/ingest';
import { HIGHEST_PMCH_MCS, type Mbsfn } from '@cellcast/radio';
import type { Finding } from './benchmark';
import {
  AUTO,
  type BenchDemand,
  capacityOf,
  CITY,
  demandOf,
  DEMANDS,
  detailOf,
  fixedAt,
} from './support/carrier-setting';

const EVERY_SETTING: Mbsfn[] = [
  { subframes: 0, mcs: 0 },
  ...[1, 2, 3, 4, 5, 6, 7, 8].flatMap((subframes) =>
    Array.from({ length: HIGHEST_PMCH_MCS + 1 }, (_, mcs) => ({ subframes, mcs })),
  ),
];
/** A capacity search of every setting would take a day, so they race on the same requests. */
const HEATS = [
  { requests: 3000, kept: 16 },
  { requests: 20_000, kept: 5 },
  { requests: 120_000, kept: 1 },
];
const WARMUP_SECONDS = 7200;
const NO_HITS = demandOf('no hits', 2000, 0.3, '40min');

async function bestSettingAt(rate: number, settings: string[]): Promise<Mbsfn> {
  let field = EVERY_SETTING;
  for (const { requests, kept } of HEATS) {
    const run = [
      `demand.rate=${rate}`,
      `run.warmup=${WARMUP_SECONDS}`,
      `run.duration=${WARMUP_SECONDS + Math.round(requests / rate)}`,
    ];
    const results: [Mbsfn, number][] = [];
    for (const mbsfn of field) {
      const scenario = loadScenario(undefined, [...CITY, ...settings, ...fixedAt(mbsfn), ...run]);
      results.push([mbsfn, (await simulate(scenario, await loadWorkload(scenario))).blockedShare]);
    }
    field = results
      .sort((a, b) => a[1] - b[1])
      .slice(0, kept)
      .map(([mbsfn]) => mbsfn);
  }
  return field[0];
}

export async function autoAgainstBest(scheme: string, demand: BenchDemand): Promise<Finding[]> {
  const settings = [...demand.settings, `delivery.scheme=${scheme}`];
  const auto = await capacityOf([...settings, ...AUTO]);
  const best = await capacityOf([
    ...settings,
    ...fixedAt(await bestSettingAt(auto.requestsPerSecond, settings)),
  ]);
  return [
    {
      name: `auto over the best fixed setting: ${scheme}, ${demand.name}`,
      value: auto.requestsPerSecond / best.requestsPerSecond,
      atLeast: 0.97,
      detail: `best: ${detailOf(best)}`,
    },
    { name: '  over plain unicast', value: auto.gain ?? 0, atLeast: 0.98, detail: detailOf(auto) },
  ];
}

export async function run(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const scheme of ['airtime', 'hmsc'])
    for (const demand of [NO_HITS, ...DEMANDS])
      findings.push(...(await autoAgainstBest(scheme, demand)));
  return findings;
}
