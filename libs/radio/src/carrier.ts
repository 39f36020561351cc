import { groupedBy, invariant, ratio, sumOf } from '@cellcast/kit';
import { BellCurveLinks } from './bell-curve-links';
import { type LinkModel, type LinkShare, NO_MCS } from './link-model';
import { SurveyedLinks } from './surveyed-links';
import { MAX_SESSIONS } from './sessions';
import { type Mbsfn, mbsfnOf, type RadioSettings } from './settings';
import { transportBlockBits } from './transport-blocks';

export const SUBFRAMES_PER_SECOND = 1000;
export const SUBFRAMES_PER_FRAME = 10;

/** A share of all viewers, with one unicast rate, who do or do not decode the multicast. */
export interface LinkClass {
  bitsPerAirtime: number;
  decodes: boolean;
  share: number;
}

/** What one LTE carrier holds. Airtime is a share of one cell's subframes. */
export class Carrier {
  /** Multicast in the MBSFN subframes, before and after overhead. */
  readonly grossBitsPerSecond: number;
  readonly usableBitsPerSecond: number;
  /** What multicast would carry if it had every subframe. */
  readonly multicastBitsPerAirtime: number;
  readonly unicastAirtimeLimit: number;
  readonly mostSessions: number;
  readonly settings: RadioSettings & Mbsfn;
  /** Those in coverage. */
  readonly classes: readonly LinkClass[];
  /** The share of viewers in coverage who decode the multicast. */
  readonly coverage: number;
  private readonly links: LinkModel;

  /** A layout comes with the `linkShares` of its viewers. */
  constructor(settings: RadioSettings, linkShares?: readonly LinkShare[]) {
    this.settings = { ...settings, ...mbsfnOf(settings) };
    const { bandwidth, mcs, subframes, overhead, layout } = this.settings;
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
    this.classes = groupedBy(
      this.links.shares.filter(([unicast, , share]) => unicast !== NO_MCS && share > 0),
      ([unicast, multicast]) => 2 * unicast + Number(multicast >= mcs),
    ).map((alike) => ({
      bitsPerAirtime: this.bitsPerAirtime(alike[0][0]),
      decodes: alike[0][1] >= mcs,
      share: sumOf(alike, ([, , share]) => share),
    }));
    this.coverage = ratio(shareOf(this.classesOf('covered')), shareOf(this.classes));
  }

  with(mbsfn: Mbsfn): Carrier {
    return new Carrier({ ...this.settings, ...mbsfn }, this.settings.layout && this.links.shares);
  }

  /** Takes the MBSFN SINR with a layout, and the unicast one without. */
  multicastMcs(sinrDb: number): number {
    return this.links.multicastMcs(sinrDb);
  }

  hearsMulticast(sinrDb: number): boolean {
    return this.multicastMcs(sinrDb) >= this.settings.mcs;
  }

  /** What a viewer would get from a whole cell; 0 out of coverage. */
  unicastBitsPerAirtime(sinrDb: number): number {
    const mcs = this.links.unicastMcs(sinrDb);
    return mcs === NO_MCS ? 0 : this.bitsPerAirtime(mcs);
  }

  /** Mean airtime of 1 bit/s of unicast, over viewers who decode the multicast, or over all. */
  meanUnicastAirtime(viewers: 'covered' | 'all'): number {
    const classes = this.classesOf(viewers);
    return ratio(
      sumOf(classes, ({ share, bitsPerAirtime }) => share / bitsPerAirtime),
      shareOf(classes),
    );
  }

  /** The listeners at which a multicast in every cell takes as much airtime as their unicasts. */
  breakEvenAudience(cells: number): number {
    return ratio(cells / this.multicastBitsPerAirtime, this.meanUnicastAirtime('covered'));
  }

  private classesOf(viewers: 'covered' | 'all'): readonly LinkClass[] {
    return this.classes.filter(({ decodes }) => decodes || viewers === 'all');
  }

  private bitsPerAirtime(mcs: number): number {
    const { bandwidth, overhead } = this.settings;
    return Math.round(transportBlockBits(bandwidth, mcs) * SUBFRAMES_PER_SECOND * (1 - overhead));
  }
}

function shareOf(classes: readonly LinkClass[]): number {
  return sumOf(classes, ({ share }) => share);
}
