import { rangesOf } from '../cell/needs';
import type { ReceptionWindow, TimedRange } from '../scheduler';
import type { BookedFlow } from './booking';

/** What is on its way ahead has its own times. The rest has the latest ones, and may come sooner. */
export function bookedUnicastOf(flow: BookedFlow): TimedRange[] {
  const { unicast, pace } = flow;
  let start = unicast?.timeZero ?? 0;
  const given = flow
    .pendingUnicast()
    .map(([from, to]) =>
      pace > 0
        ? { start, end: (start += (to - from) / pace), from, to }
        : flow.asItPlays([from, to]),
    );
  const later = rangesOf(flow.needs, flow.givenTo, flow.promisedTo);
  return [...given, ...later.map((range) => flow.asItPlays(range))];
}

export function bookedWindowsOf({ takes }: BookedFlow): ReceptionWindow[] {
  return takes
    .toSorted((a, b) => a.start - b.start || a.from - b.from)
    .map(({ channel, start, end, from, to }) => ({ channel, start, end, from, to }));
}
