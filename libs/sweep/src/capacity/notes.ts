import type { ScalableDemand } from '@cellcast/demand';
import { addsTraffic, UNCHARGED_PACKETS } from '@cellcast/flute';
import { formatEstimate, formatPercent, quoted, ratio, sumOf } from '@cellcast/kit';
import { type RadioSettings, remedyForBlocking } from '@cellcast/radio';
import type { Scenario } from '@cellcast/scenario';
import type { CapacityResult } from './result';
import type { RatedRun } from './trials';

type CapacityFigures = Omit<CapacityResult, 'notes' | 'warnings'>;

/** An interval this much wider than was asked for gets a note. */
const SLACK = 1.25;
const NEAR_CAPACITY = Math.log(1.4);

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
  const open = [interval, unicastInterval].filter(({ high }) => high === null);
  const isWide = [interval, unicastInterval].some(
    ({ low, high }) => low > 0 && high !== null && Math.sqrt(high / low) > 1 + SLACK * precision,
  );
  return [
    requestsPerSecond === 0 &&
      'Even an almost empty network blocks more than the target: too many viewers need more airtime than a cell has for unicast. ' +
        `Try a lower bitrate${unicastRequestsPerSecond > 0 ? '' : ', a wider radio.bandwidth'} or a higher --blocking.`,
    open.some(({ low }) => low === 0) &&
      'A search found too few blocked requests to give an interval, so its rate is rough; ask for a finer --precision.',
    open.some(({ low }) => low > 0) &&
      'The network held the most demand that one run can take, so its capacity is higher than this.',
    isWide &&
      `A search used up its runs before the interval was within ${formatPercent(precision)}; asking for a finer --precision allows more runs.`,
  ];
}

/** The target is for all areas together, so a small one can block far more. */
function onWorstArea(
  { requestsPerSecond, blocking }: CapacityFigures,
  runs: RatedRun[],
): string | false {
  const near = runs.filter(
    ({ rate }) => Math.abs(Math.log(rate / requestsPerSecond)) < NEAR_CAPACITY,
  );
  const shares = runs[0].areas.map(({ id }, i) => ({
    id,
    share: ratio(
      sumOf(near, (run) => run.areas[i].blocked),
      sumOf(near, (run) => run.areas[i].offered),
    ),
  }));
  const worst = shares.reduce((a, b) => (b.share > a.share ? b : a));
  return (
    shares.length > 1 &&
    worst.share > 2 * blocking &&
    `The target is for all areas together: near this rate, area ${quoted(worst.id)} blocks ${formatPercent(worst.share)}.`
  );
}

function onDemand(
  { faults }: Scenario,
  { steady, busiestHourRate }: ScalableDemand,
): (string | false)[] {
  return [
    busiestHourRate !== undefined &&
      "Requests are the trace's rows, drawn at random at a steady rate. " +
        `Compare this capacity with its busiest hour, which has ${formatEstimate(busiestHourRate)} requests a second.`,
    !steady &&
      'The demand keeps its shape, and blocking is the mean over run.duration. The peak blocks more.',
    faults.length > 0 && "The scenario's faults are left out.",
  ];
}

export function capacityNotes(
  figures: CapacityFigures,
  scenario: Scenario,
  demand: ScalableDemand,
  runs: RatedRun[],
  precision: number,
): string[] {
  const { lateRequests } = figures;
  const dropped = sumOf(runs, (run) => run.dropped);
  const outOfCoverage = ratio(
    sumOf(runs, (run) => run.droppedOutOfCoverage),
    sumOf(runs, (run) => run.offered),
  );
  return [
    lateRequests > 0 &&
      `The audit failed for ${lateRequests} viewers, so this capacity does not hold.`,
    onMulticast(figures, scenario.radio as RadioSettings, runs),
    ...onSearch(figures, precision),
    dropped > 0 &&
      'The target counts viewers who were dropped for want of room, after a move, a pause or a seek, as blocked.',
    scenario.demand.viewers.speed !== undefined &&
      scenario.demand.viewers.speed > 0 &&
      'Plain unicast has no buffer here, so one bad place drops a viewer who moves. Real players store some video, so the gain over it is overstated; compare with delivery.scheme=airtime, radio.subframes=0 and a short delivery.ahead.',
    outOfCoverage > 0 &&
      `Another ${formatPercent(outOfCoverage, 2)} were dropped on moving out of coverage; the target does not count them.`,
    addsTraffic(scenario.flute) && UNCHARGED_PACKETS,
    onWorstArea(figures, runs),
    ...onDemand(scenario, demand),
  ].filter((note) => note !== false);
}
