import type { Outcome } from '@cellcast/emulator';
import { counted, formatSmallPercent } from '@cellcast/kit';

export const MANY_OUT_OF_COVERAGE = 0.05;
export const ADMITTED_ONLY = 'for the admitted viewers only';

export function blockedCount(
  counts: Pick<Outcome, 'blockedRequests' | 'outOfCoverageRequests'>,
): number {
  return counts.blockedRequests - counts.outOfCoverageRequests;
}

interface Headline {
  figure: string;
  detail: string;
}

/** What a report must open with, if anyone was blocked or dropped on the move, or many were out of coverage. */
export function blockingHeadline(outcome: Outcome): Headline | undefined {
  const refused = refusalHeadline(outcome);
  if (outcome.moves === 0 || outcome.droppedShare === 0) return refused;
  const figure = `${formatSmallPercent(outcome.droppedShare)} of admitted viewers dropped`;
  const detail = 'The dropped lost their coverage, or could not be kept by their cell.';
  return refused
    ? { figure: `${refused.figure}, and ${figure}`, detail: `${refused.detail} ${detail}` }
    : { figure, detail };
}

function refusalHeadline(outcome: Outcome): Headline | undefined {
  const blocked = blockedCount(outcome);
  const uncovered =
    outcome.outOfCoverageShare > MANY_OUT_OF_COVERAGE &&
    `${formatSmallPercent(outcome.outOfCoverageShare)} of requests out of coverage`;
  if (uncovered && blocked === 0) {
    return { figure: uncovered, detail: 'No MCS reaches them.' };
  }
  if (blocked === 0) return undefined;
  const inAll = `${counted(blocked, 'request')} in all`;
  return outcome.blockedShare > 0
    ? {
        figure: `${formatSmallPercent(outcome.blockedShare)} of requests blocked`,
        detail: `Their cell was full or down: ${inAll}, warm-up included.${uncovered ? ` Apart from them: ${uncovered}.` : ''}`,
      }
    : {
        figure: `${counted(blocked, 'request')} blocked`,
        detail: 'All of them came during the warm-up.',
      };
}
