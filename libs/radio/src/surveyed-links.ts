import { groupedBy, sumOf } from '@cellcast/kit';
import type { Signal } from './layout/signal-model';
import { marginDbOf, type RadioSettings } from './settings';
import { type LinkModel, type LinkShare, NO_MCS } from './link-model';

// The least SINR in dB for each MCS from 0, with no fading. They are interpolated from the CQI curves
// of the Vienna LTE simulator: at 10% block errors for unicast, and 1% for multicast, which has no HARQ.
// prettier-ignore
export const PDSCH_THRESHOLDS_DB = [
  -5.1, -4.2, -3.2, -2.3, -1.3, -0.3, 0.7, 1.8, 2.6, 3.8, 3.8, 4.6, 5.4, 6.5, 7.6, 8.4, 9.4, 9.4,
  10.4, 11.5, 12.3, 13.1, 13.9, 15.1, 16.0, 16.6, 17.8, 18.6,
];
// prettier-ignore
export const PMCH_THRESHOLDS_DB = [
  -4.1, -3.0, -2.3, -1.2, -0.1, 1.0, 2.0, 3.3, 4.2, 5.3, 5.3, 5.9, 6.8, 8.1, 9.6, 10.7, 11.5, 11.5,
  12.2, 13.4, 14.4, 15.2, 16.0, 17.7, 19.3, 20.1,
];

export function highestUnicastMcs(sinrDb: number): number {
  return PDSCH_THRESHOLDS_DB.findLastIndex((least) => sinrDb >= least);
}

export function highestMulticastMcs(sinrDb: number, marginDb: number): number {
  return PMCH_THRESHOLDS_DB.findLastIndex((least) => sinrDb >= least + marginDb);
}

export function linkSharesOf(viewers: readonly Signal[], marginDb: number): LinkShare[] {
  const links = viewers.map(({ unicastSinrDb, multicastSinrDb }) => [
    highestUnicastMcs(unicastSinrDb),
    highestMulticastMcs(multicastSinrDb, marginDb),
  ]);
  const groups = groupedBy(links, ([unicast, multicast]) => 100 * unicast + multicast);
  return groups.map((alike) => [alike[0][0], alike[0][1], alike.length / viewers.length]);
}

export function outOfCoverageShare(shares: readonly LinkShare[]): number {
  return sumOf(shares, ([mcs, , share]) => (mcs === NO_MCS ? share : 0));
}

/** With a layout: each mode has its own SINR and thresholds, and the spread is that of a sample of viewers. */
export class SurveyedLinks implements LinkModel {
  readonly unicastMcs = highestUnicastMcs;

  constructor(
    private readonly settings: RadioSettings,
    readonly shares: readonly LinkShare[],
  ) {}

  multicastMcs(sinrDb: number): number {
    return highestMulticastMcs(sinrDb, marginDbOf(this.settings));
  }
}
