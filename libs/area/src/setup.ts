import type { PlanSettings, SizedTiers } from '@cellcast/planner';
import type { SurveyedSites } from '@cellcast/radio';
import type { Video, Watching } from '@cellcast/video';
import type { Fault } from './messages';

export interface CellSetup {
  id: string;
  weight: number;
}

export interface ScheduledFault extends Fault {
  at: number;
}

/** All that an area is made from, as plain data. */
export interface AreaSetup {
  id: string;
  /** Gives the area its own block of TMGIs, so no two areas should share one. */
  ordinal: number;
  seed: number;
  settings: PlanSettings;
  tiers?: SizedTiers;
  /** Only with `radio.layout`. */
  siteMap?: SurveyedSites;
  videos: Video[];
  /** Requests a second for each video. */
  rates: number[];
  /** The weight of each quality in the demand, lowest first. */
  qualities?: number[];
  /** Absent where all viewers watch all. */
  watching?: Watching;
  /** The share of viewers who move by themselves, and how fast; absent where none does. */
  moving?: { share: number; metresPerSecond: number };
  cells: CellSetup[];
  faults: ScheduledFault[];
}
