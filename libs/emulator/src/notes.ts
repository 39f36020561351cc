import type { AreaSetup } from '@cellcast/area';
import { isPlanned } from '@cellcast/cache';
import { hasFixedRates, type Workload } from '@cellcast/demand';
import { formatPercent } from '@cellcast/kit';
import type { RadioPlan } from '@cellcast/planner';
import { adviceOnBlocking, hasAuto } from '@cellcast/radio';
import type { Scenario } from '@cellcast/scenario';
import { notesOnUnusedSizes } from '@cellcast/video';
import type { Outcome } from './result';

function notesOnIdleKeys({ delivery, demand }: Scenario): string[] {
  const isAirtime = delivery.scheme === 'airtime';
  return [
    !isAirtime &&
      delivery.ahead !== undefined &&
      'delivery.ahead has no effect: only the airtime scheme sends unicast ahead.',
    isAirtime && delivery.only !== undefined && 'delivery.only has no effect under airtime.',
    demand.viewers.moving !== undefined &&
      !demand.viewers.speed &&
      'demand.viewers.moving has no effect without demand.viewers.speed.',
    demand.speed !== 1 &&
      !demand.trace &&
      'demand.speed has no effect without a trace; for viewers who move, set demand.viewers.speed.',
  ].filter((note) => note !== false);
}

export function notesOnUnusedInput(scenario: Scenario, { videos }: Workload): string[] {
  const { players } = scenario;
  const onPlayers = players
    ? ['Viewers keep the quality that they ask for; the players key is for `cellcast cache`.']
    : [];
  return [...onPlayers, ...notesOnIdleKeys(scenario), ...notesOnUnusedSizes(videos)];
}

/** What a reader must know about the rates behind a fixed plan. */
export function notesOnRates(
  { demand, delivery }: Scenario,
  { trace }: Workload,
  { watching }: Pick<AreaSetup, 'watching'>,
): string[] {
  const assumes = 'A predicted cost assumes steady Poisson requests';
  const isBaseline = delivery.scheme === 'fb' || delivery.scheme === 'hb';
  const notes = [
    trace && "The plan was made in hindsight, from the trace's own mean rates.",
    trace
      ? `${assumes}, which a trace does not keep to.`
      : !hasFixedRates(demand) && `${assumes}; it leaves out this scenario's changes in demand.`,
    watching &&
      (isBaseline
        ? `${delivery.scheme} is a fixed baseline: its plan is for whole viewings, which these viewers do not keep to.`
        : 'The plan allows for viewers who leave, pause or seek; a predicted cost is then an estimate.'),
  ];
  return notes.filter((note) => typeof note === 'string');
}

export function notesOnPeak({ radio, demand }: Scenario): string[] {
  if (!radio || !demand.daily || demand.trace) return [];
  const swing = Math.round(100 * demand.daily.swing);
  return [
    `The airtime is for mean demand, and the daily peak is ${swing}% higher; simulate to count blocked requests.`,
  ];
}

/** Losses of less than this are what a network is planned for. */
const WORTH_ADVICE = 0.01;

export function notesOnBlocking(
  { radio, faults, delivery, demand }: Scenario,
  { blockedShare, blockedByMulticastShare, droppedShare, moves }: Outcome,
  plan: RadioPlan | undefined,
): string[] {
  // A cell that is down blocks too, and no radio setting helps that.
  const mayBeFaults =
    blockedByMulticastShare === 0 && faults.some(({ cell }) => cell !== undefined);
  if (!radio || mayBeFaults) return [];
  const isAirtime = delivery.scheme === 'airtime';
  const blocksMany = blockedShare > WORTH_ADVICE;
  const choseOnce =
    hasAuto(radio) &&
    delivery.replan === undefined &&
    (!hasFixedRates(demand) || demand.trace !== undefined);
  return [
    blocksMany &&
      choseOnce &&
      'The demand changes, and auto chose once, for the usual rates; set delivery.replan for it to follow.',
    blockedShare > 0 &&
      !(blocksMany && choseOnce) &&
      adviceOnBlocking(radio, blockedByMulticastShare / blockedShare, plan),
    blocksMany && !isAirtime && 'delivery.scheme=airtime holds more viewers on the same carrier.',
    moves > 0 &&
      droppedShare > WORTH_ADVICE &&
      'Dropped viewers cost nothing more, which flatters the cost. One who moves outlasts a bad place only on what it has been sent ahead, as under delivery.scheme=airtime.',
  ].filter((note) => note !== false);
}

export function notesOnPlannedBlocking({ radio }: Scenario): string[] {
  return radio
    ? [
        'A plan assumes that nobody is blocked; `cellcast simulate` and `cellcast capacity` count those who are.',
      ]
    : [];
}

const MUCH_UNWATCHED = 0.05;

/** What would make a run's cost mislead. */
export function notesOnCost({ tiers }: Scenario, outcome: Outcome): string[] {
  const notes: string[] = [];
  if (outcome.blockedRequests > 0) {
    const share = formatPercent(outcome.blockedRequests / outcome.requests);
    notes.push(
      `All costs are for admitted viewers only, and ${share} of the requests were turned away.`,
    );
  }
  if (outcome.unwatchedShare > MUCH_UNWATCHED) {
    notes.push(
      `${formatPercent(outcome.unwatchedShare, 0)} of the unicast was sent ahead and never watched, which counts against the saving by multicast. delivery.ahead bounds it, at some cost in capacity.`,
    );
  }
  if (
    tiers?.fill === 'unit' &&
    !isPlanned(tiers) &&
    outcome.refillMbps > 0.2 * outcome.originMbps
  ) {
    notes.push(
      'Much of the cost is cache fills: under tiers.fill=unit, a miss on any part fetches the whole unit. ' +
        'With multicast, sending ahead or viewers who move, set tiers.fill=range.',
    );
  }
  return notes;
}
