import type { RadioSettings } from './settings';
import { type LinkModel, type LinkShare, NO_MCS } from './link-model';

/** The standard normal distribution function, to 1e-7 (Abramowitz and Stegun 26.2.17). */
function normalBelow(z: number): number {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const series =
    t *
    (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
  const tail = (Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI)) * series;
  return z < 0 ? tail : 1 - tail;
}

/** Without a layout: a viewer has one SINR, from a normal distribution, and it judges both modes. */
export class BellCurveLinks implements LinkModel {
  readonly shares: LinkShare[];
  private readonly multicastThresholds: number[];

  constructor(private readonly settings: RadioSettings) {
    const { cqiThresholds, multicastGain } = settings;
    this.multicastThresholds = cqiThresholds.map((least) => least - multicastGain);
    const edges = [-Infinity, ...cqiThresholds, ...this.multicastThresholds].sort((a, b) => a - b);
    this.shares = edges.map((low, i) => [
      this.unicastMcs(low),
      this.multicastMcs(low),
      this.shareAbove(low) - this.shareAbove(edges[i + 1] ?? Infinity),
    ]);
  }

  unicastMcs(sinrDb: number): number {
    return mcsAt(sinrDb, this.settings.cqiThresholds);
  }

  multicastMcs(sinrDb: number): number {
    return mcsAt(sinrDb, this.multicastThresholds);
  }

  private shareAbove(sinrDb: number): number {
    const { mean, deviation } = this.settings.sinr;
    if (deviation === 0) return mean >= sinrDb ? 1 : 0;
    return normalBelow((mean - sinrDb) / deviation);
  }
}

/** MCS = 2 (CQI − 1), as in ns-3. */
function mcsAt(sinrDb: number, thresholds: readonly number[]): number {
  const cqi = thresholds.findLastIndex((least) => sinrDb >= least) + 1;
  return cqi === 0 ? NO_MCS : 2 * (cqi - 1);
}
