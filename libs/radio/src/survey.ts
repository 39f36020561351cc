import { firstIndex, Random } from '@cellcast/kit';
import type { LayoutSettings } from './layout/settings';
import { type Signal, SignalModel } from './layout/signal-model';
import { areaCellIds, type SiteMap } from './layout/sites';
import type { LinkShare } from './link-model';
import { linkSharesOf } from './surveyed-links';
import { marginDbOf, type RadioSettings } from './settings';
import { occupiedHertz } from './transport-blocks';

/** An area's sites, with what a plan needs to know of its viewers. Plain data. */
export interface SurveyedSites extends SiteMap {
  linkShares: LinkShare[];
}

/** They give a share to within a hundredth. */
const VIEWERS_FOR_PLANS = 10_000;
const VIEWERS_TO_PICK_FROM = { perCell: 300, least: 10_000, most: 100_000 };
const VIEWERS_ALIKE = 64;

export function signalModelOf({ layout, bandwidth }: RadioSettings, map: SiteMap): SignalModel {
  return new SignalModel(layout as LayoutSettings, map, occupiedHertz(bandwidth));
}

/** The same sample under every seed, since it describes the sites and not a run. */
export function sampleViewers(model: SignalModel, count: number, home?: number): Signal[] {
  const random = new Random(0, 'survey');
  return Array.from({ length: count }, () => model.draw(random, home));
}

export function surveySites(radio: RadioSettings, map: SiteMap): SurveyedSites {
  const viewers = sampleViewers(signalModelOf(radio, map), VIEWERS_FOR_PLANS);
  return { ...map, linkShares: linkSharesOf(viewers, marginDbOf(radio)) };
}

/** A sample from which to fill in a viewer of whom only the cell or the unicast SINR is known. */
export class LikelyViewers {
  private readonly bySinr: Signal[];
  private readonly byCell: Signal[][];

  constructor(model: SignalModel, map: SiteMap) {
    const { perCell, least, most } = VIEWERS_TO_PICK_FROM;
    this.byCell = areaCellIds(map).map(() => []);
    const count = Math.min(most, Math.max(least, perCell * this.byCell.length));
    this.bySinr = sampleViewers(model, count).sort((a, b) => a.unicastSinrDb - b.unicastSinrDb);
    for (const viewer of this.bySinr) this.byCell[viewer.cell].push(viewer);
  }

  /** None for a cell that is the strongest almost nowhere. */
  inCell(cell: number, random: Random): Signal | undefined {
    return this.byCell[cell][random.below(this.byCell[cell].length)];
  }

  withSinr(sinrDb: number, random: Random): Signal {
    const { bySinr } = this;
    const next = firstIndex(0, bySinr.length, (i) => bySinr[i].unicastSinrDb >= sinrDb);
    const first = Math.max(0, Math.min(bySinr.length - VIEWERS_ALIKE, next - VIEWERS_ALIKE / 2));
    return bySinr[first + random.below(VIEWERS_ALIKE)];
  }
}
