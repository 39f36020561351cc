import { InputError } from '@cellcast/kit';
import { perSecond, seconds } from '@cellcast/units';
import { type Latency, LATENCY_FIGURES, type Measurements, type Verdict } from './result';

type ThresholdFigure = (run: Measurements) => number | undefined;

export interface Threshold {
  text: string;
  measure: ThresholdFigure;
  holds(value: number): boolean;
}

/** Reads a threshold's limit, and says which figure to hold against it. */
type Gauge = (limit: string) => { limit: number | undefined; measure: ThresholdFigure };

function plain(text: string): number | undefined {
  return /^\d+(\.\d+)?$/.test(text) ? Number(text) : undefined;
}

function latency(key: keyof Latency): Gauge {
  return (text) => {
    // A bare 50 would be seconds everywhere else, and a limit of 50 s would never be missed.
    const limit = plain(text) === undefined ? seconds.safeParse(text).data : undefined;
    return { limit: limit && limit * 1000, measure: (run) => run.latencyMs?.[key] };
  };
}

function count(of: (run: Measurements) => number): Gauge {
  return (text) => {
    const percent = text.endsWith('%');
    return {
      limit: plain(percent ? text.slice(0, -1).trim() : text),
      measure: (run) => {
        if (run.planned === 0) return undefined;
        return percent ? (100 * of(run)) / run.planned : of(run);
      },
    };
  };
}

const GAUGES = new Map<string, Gauge>([
  ...LATENCY_FIGURES.map((key) => [key, latency(key)] as const),
  ['errors', count((run) => run.failed)],
  ['dropped', count((run) => run.dropped)],
  ['accepted', count((run) => run.accepted)],
  ['rate', (text) => ({ limit: perSecond.safeParse(text).data, measure: (r) => r.achievedRate })],
  ['cost', (text) => ({ limit: plain(text), measure: (run) => run.delivery?.cost })],
]);

export function parseThreshold(text: string): Threshold {
  const refuse = (cause: string): never => {
    throw new InputError(
      `--threshold "${text}": ${cause}; write it as 'p99<50ms', 'errors<=1%' or 'rate>900', in quotes`,
    );
  };
  const [, name, sign, orEqual, limitText] =
    /^\s*([\w.]+)\s*([<>])(=?)\s*(\S.*)$/.exec(text) ?? refuse('it has no < or > with a limit');
  const gauge =
    GAUGES.get(name.toLowerCase().replace('p99.9', 'p999')) ??
    refuse(`"${name}" is not one of ${[...GAUGES.keys()].join(', ')}`);
  const { limit, measure } = gauge(limitText.trim());
  if (limit === undefined) return refuse(`"${limitText}" is no limit for ${name}, or lacks a unit`);
  return {
    text,
    measure,
    holds: (value) =>
      value === limit ? orEqual === '=' : sign === '<' ? value < limit : value > limit,
  };
}

export function judge(threshold: Threshold, run: Measurements): Verdict {
  const measured = threshold.measure(run) ?? null;
  return {
    threshold: threshold.text,
    measured,
    met: measured !== null && threshold.holds(measured),
  };
}
