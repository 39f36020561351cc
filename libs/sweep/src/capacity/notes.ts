import { hasFixedRates } from '@cellcast/demand';
import { formatPercent, ratio, sumOf } from '@cellcast/kit';
import { type RadioSettings, remedyForBlocking } from '@cellcast/radio';
import type { Scenario } from '@cellcast/scenario';
import type { CapacityResult } from './result';
import type { RatedRun } from './trials';

type CapacityFigures = Omit<CapacityResult, 'notes' | 'warnings'>;

/** An interval this much wider than was asked for gets a note. */
const SLACK = 1.25;

function onMulticast(
  { gainInterval, subframes }: CapacityFigures,
  radio: RadioSettings,
  runs: RatedRun[],
): string | false {
  return (
    subframes > 0 &&
    (gainInterval?.high ?? Infinity) < 1 &&
    `Multicast turns away viewers whom plain unicast would serve. ${remedyForBlocking(radio, runs[0].coverage)}`
  );
}

function onSearch(figures: CapacityFigures, precision: number): (string | false)[] {
  const { requestsPerSecond, unicastRequestsPerSecond, interval, unicastInterval } = figures;
  const isWide = [interval, unicastInterval].some(
    ({ low, high }) => low > 0 && high !== null && Math.sqrt(high / low) > 1 + SLACK * precision,
  );
  return [
    requestsPerSecond === 0 &&
      'Even an almost empty network blocks more than the target: too many viewers need more airtime than a cell has for unicast. ' +
        `Try a lower bitrate${unicastRequestsPerSecond > 0 ? '' : ', a wider radio.bandwidth'} or a higher --blocking.`,
    (interval.high === null || unicastInterval.high === null) &&
      'The network held the most demand that one run can take, so its capacity is higher than this.',
    isWide &&
      `The search used up its runs before the interval was within ${formatPercent(precision)}; a smaller --precision allows more.`,
  ];
}

function onDemand({ demand, faults }: Scenario): (string | false)[] {
  return [
    demand.trace
      ? "Requests are the trace's rows, drawn at random at a steady rate. Compare this capacity with the trace's busiest hour, not its mean."
      : !hasFixedRates(demand) &&
        'The demand keeps its shape over run.duration, and its rate and blocking are means over it. The peak blocks more.',
    faults.length > 0 && "The scenario's faults are left out.",
  ];
}

export function capacityNotes(
  figures: CapacityFigures,
  scenario: Scenario,
  runs: RatedRun[],
  precision: number,
): string[] {
  const { lateRequests } = figures;
  const dropped = ratio(
    sumOf(runs, (run) => run.dropped),
    sumOf(runs, (run) => run.offered),
  );
  return [
    lateRequests > 0 &&
      `The audit failed for ${lateRequests} viewers, so this capacity does not hold.`,
    onMulticast(figures, scenario.radio as RadioSettings, runs),
    ...onSearch(figures, precision),
    dropped > 0 &&
      `Another ${formatPercent(dropped, 2)} were dropped on coming back from a pause or a seek; the target does not count them.`,
    ...onDemand(scenario),
  ].filter((note) => note !== false);
}
