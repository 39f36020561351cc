// Two ideas that gain nothing, and that no new plan uses. A journal of store format 3 holds requests and
// not their outcomes, so it admits the viewers whom it acknowledged only if its plan still has these.
import { unitsOf } from '../airtime-units';
import type { Shortfall } from '../cell/due-work';
import type { PieceGrid } from './appraisal';
import type { BookedFlow } from './booking';

export const RESCUE = { tries: 4, mostSurcharge: 0.2, share: 0.9 };

/** `weights`: a listener counts by the airtime that its unicast would take. */
export function weightOf({ goesAhead, viewer }: BookedFlow, meanAirtime: number): number {
  return goesAhead && viewer.bitsPerAirtime > 0 ? 1 / viewer.bitsPerAirtime / meanAirtime : 1;
}

/** `rescue`: the latest pieces whose multicast would make up what a cell is short of, if there are enough. */
export function piecesToRescue(
  flow: BookedFlow,
  grid: PieceGrid,
  { unitSeconds, lead }: Shortfall,
  now: number,
): number[] | undefined {
  const count = Math.ceil((RESCUE.share * unitSeconds) / (grid.seconds * unitsOf(flow)));
  const pieces = grid.neededBy(flow).filter((one) => flow.playsAt(grid.startOf(one)) < now + lead);
  return count <= pieces.length ? pieces.slice(-count) : undefined;
}
