import { ratio } from '@cellcast/kit';
import type { RadioSettings } from './settings';
import { transportBlockBits } from './transport-blocks';

const SUBFRAMES_PER_SECOND = 1000;
const SUBFRAMES_PER_FRAME = 10;

/** The standard normal distribution function, to 1e-7 (Abramowitz and Stegun 26.2.17). */
function normalBelow(z: number): number {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const series =
    t *
    (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
  const tail = (Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI)) * series;
  return z < 0 ? tail : 1 - tail;
}

/** What one LTE carrier holds. Airtime is a share of one cell's subframes. */
export class Carrier {
  /** Multicast in the MBSFN subframes, before and after overhead. */
  readonly grossBitsPerSecond: number;
  readonly usableBitsPerSecond: number;
  /** What multicast would carry if it had every subframe. */
  readonly multicastBitsPerAirtime: number;
  readonly unicastAirtimeLimit: number;
  /** The least unicast SINR at which a viewer decodes the multicast. */
  private readonly multicastThresholdDb: number;

  constructor(readonly settings: RadioSettings) {
    const { bandwidth, mcs, subframes, overhead, cqiThresholds, multicastGain } = settings;
    this.grossBitsPerSecond =
      (transportBlockBits(bandwidth, mcs) * SUBFRAMES_PER_SECOND * subframes) / SUBFRAMES_PER_FRAME;
    this.usableBitsPerSecond = this.grossBitsPerSecond * (1 - overhead);
    this.multicastBitsPerAirtime = this.bitsPerAirtime(mcs);
    this.unicastAirtimeLimit = (SUBFRAMES_PER_FRAME - subframes) / SUBFRAMES_PER_FRAME;
    this.multicastThresholdDb = cqiThresholds[Math.ceil(mcs / 2)] - multicastGain;
  }

  hearsMulticast(sinrDb: number): boolean {
    return sinrDb >= this.multicastThresholdDb;
  }

  /** What a viewer would get from a whole cell; 0 below CQI 1. MCS = 2 (CQI − 1), as in ns-3. */
  unicastBitsPerAirtime(sinrDb: number): number {
    const cqi = this.settings.cqiThresholds.findLastIndex((least) => sinrDb >= least) + 1;
    return cqi === 0 ? 0 : this.bitsPerAirtime(2 * (cqi - 1));
  }

  /** The share of viewers in coverage who decode the multicast. */
  get coverage(): number {
    const [inCoverage] = this.settings.cqiThresholds;
    return ratio(
      this.shareAbove(Math.max(inCoverage, this.multicastThresholdDb)),
      this.shareAbove(inCoverage),
    );
  }

  /** Mean airtime of 1 bit/s of unicast, over viewers who decode the multicast, or over all. */
  meanUnicastAirtime(viewers: 'covered' | 'all'): number {
    const { cqiThresholds } = this.settings;
    const least = Math.max(
      cqiThresholds[0],
      viewers === 'covered' ? this.multicastThresholdDb : -Infinity,
    );
    let airtime = 0;
    cqiThresholds.forEach((low, i) => {
      const high = cqiThresholds[i + 1] ?? Infinity;
      const share = this.shareAbove(Math.max(low, least)) - this.shareAbove(Math.max(high, least));
      airtime += share / this.bitsPerAirtime(2 * i);
    });
    return ratio(airtime, this.shareAbove(least));
  }

  /** The listeners at which a multicast in every cell takes as much airtime as their unicasts. */
  breakEvenAudience(cells: number): number {
    return ratio(cells / this.multicastBitsPerAirtime, this.meanUnicastAirtime('covered'));
  }

  private bitsPerAirtime(mcs: number): number {
    const { bandwidth, overhead } = this.settings;
    return Math.round(transportBlockBits(bandwidth, mcs) * SUBFRAMES_PER_SECOND * (1 - overhead));
  }

  private shareAbove(sinrDb: number): number {
    const { mean, deviation } = this.settings.sinr;
    if (deviation === 0) return mean >= sinrDb ? 1 : 0;
    return normalBelow((mean - sinrDb) / deviation);
  }
}
