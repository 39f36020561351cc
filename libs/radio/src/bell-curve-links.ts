import { ratio } from '@cellcast/kit';
import type { RadioSettings } from './settings';
import { type LinkModel, NO_MCS } from './link-model';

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
  readonly multicastThresholdDb: number;

  constructor(private readonly settings: RadioSettings) {
    const { cqiThresholds, mcs, multicastGain } = settings;
    this.multicastThresholdDb = cqiThresholds[Math.ceil(mcs / 2)] - multicastGain;
  }

  get coverage(): number {
    const [inCoverage] = this.settings.cqiThresholds;
    return ratio(
      this.shareAbove(Math.max(inCoverage, this.multicastThresholdDb)),
      this.shareAbove(inCoverage),
    );
  }

  /** MCS = 2 (CQI − 1), as in ns-3. */
  unicastMcs(sinrDb: number): number {
    const cqi = this.settings.cqiThresholds.findLastIndex((least) => sinrDb >= least) + 1;
    return cqi === 0 ? NO_MCS : 2 * (cqi - 1);
  }

  meanAirtime(viewers: 'covered' | 'all', rateAt: (mcs: number) => number): number {
    const { cqiThresholds } = this.settings;
    const least = Math.max(
      cqiThresholds[0],
      viewers === 'covered' ? this.multicastThresholdDb : -Infinity,
    );
    let airtime = 0;
    cqiThresholds.forEach((low, i) => {
      const high = cqiThresholds[i + 1] ?? Infinity;
      const share = this.shareAbove(Math.max(low, least)) - this.shareAbove(Math.max(high, least));
      airtime += share / rateAt(2 * i);
    });
    return ratio(airtime, this.shareAbove(least));
  }

  private shareAbove(sinrDb: number): number {
    const { mean, deviation } = this.settings.sinr;
    if (deviation === 0) return mean >= sinrDb ? 1 : 0;
    return normalBelow((mean - sinrDb) / deviation);
  }
}
