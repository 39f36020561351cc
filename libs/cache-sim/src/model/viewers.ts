import type { DemandRequest } from '@cellcast/demand';
import type { Meter } from './meter';

/** The viewers of a study. */
export interface StudyViewers {
  /** All that this viewer does is counted in `meter`. */
  arrive(request: DemandRequest, cell: number, meter: Meter): void;
  /** Lets those who are watching go on until this time. */
  advance(now: number): void;
}
