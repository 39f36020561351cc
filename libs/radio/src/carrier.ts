import { invariant, ratio } from '@cellcast/kit';
import { BellCurveLinks } from './bell-curve-links';
import { type LinkModel, NO_MCS } from './link-model';
import { type LinkShare, SurveyedLinks } from './surveyed-links';
import { MAX_SESSIONS } from './sessions';
import type { RadioSettings } from './settings';
import { transportBlockBits } from './transport-blocks';

export const SUBFRAMES_PER_SECOND = 1000;
export const SUBFRAMES_PER_FRAME = 10;

/** What one LTE carrier holds. Airtime is a share of one cell's subframes. */
export class Carrier {
  /** Multicast in the MBSFN subframes, before and after overhead. */
  readonly grossBitsPerSecond: number;
  readonly usableBitsPerSecond: number;
  /** What multicast would carry if it had every subframe. */
  readonly multicastBitsPerAirtime: number;
  readonly unicastAirtimeLimit: number;
  readonly mostSessions: number;
  private readonly links: LinkModel;

  /** A layout comes with the `linkShares` of its viewers. */
  constructor(
    readonly settings: RadioSettings,
    linkShares?: readonly LinkShare[],
  ) {
    const { bandwidth, mcs, subframes, overhead, layout } = settings;
    invariant(!layout === !linkShares, 'a layout and its link shares go together');
    this.grossBitsPerSecond =
      (transportBlockBits(bandwidth, mcs) * SUBFRAMES_PER_SECOND * subframes) / SUBFRAMES_PER_FRAME;
    this.usableBitsPerSecond = this.grossBitsPerSecond * (1 - overhead);
    this.multicastBitsPerAirtime = this.bitsPerAirtime(mcs);
    this.unicastAirtimeLimit = (SUBFRAMES_PER_FRAME - subframes) / SUBFRAMES_PER_FRAME;
    this.mostSessions = subframes > 0 ? MAX_SESSIONS : 0;
    this.links = linkShares
      ? new SurveyedLinks(settings, linkShares)
      : new BellCurveLinks(settings);
  }

  /** Takes the MBSFN SINR with a layout, and the unicast one without. */
  hearsMulticast(sinrDb: number): boolean {
    return sinrDb >= this.links.multicastThresholdDb;
  }

  /** What a viewer would get from a whole cell; 0 out of coverage. */
  unicastBitsPerAirtime(sinrDb: number): number {
    const mcs = this.links.unicastMcs(sinrDb);
    return mcs === NO_MCS ? 0 : this.bitsPerAirtime(mcs);
  }

  /** The share of viewers in coverage who decode the multicast. */
  get coverage(): number {
    return this.links.coverage;
  }

  /** Mean airtime of 1 bit/s of unicast, over viewers who decode the multicast, or over all. */
  meanUnicastAirtime(viewers: 'covered' | 'all'): number {
    return this.links.meanAirtime(viewers, (mcs) => this.bitsPerAirtime(mcs));
  }

  /** The listeners at which a multicast in every cell takes as much airtime as their unicasts. */
  breakEvenAudience(cells: number): number {
    return ratio(cells / this.multicastBitsPerAirtime, this.meanUnicastAirtime('covered'));
  }

  private bitsPerAirtime(mcs: number): number {
    const { bandwidth, overhead } = this.settings;
    return Math.round(transportBlockBits(bandwidth, mcs) * SUBFRAMES_PER_SECOND * (1 - overhead));
  }
}
