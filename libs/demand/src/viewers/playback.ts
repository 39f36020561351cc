// What a viewer does after its request. Every command reads a request through this file.
import { VirtualClock } from '@cellcast/kit';
import type { DemandRequest } from './request';

/** Positions `from` to `to`, played without a break. */
export interface Stretch {
  /** Seconds from the request until it begins. */
  after: number;
  /** The pause before it; 0 for the first stretch and after a seek. */
  wait: number;
  from: number;
  to: number;
}

export function stretchesOf(request: DemandRequest, lengthSeconds: number): Stretch[] {
  const first = { wait: 0, from: request.from ?? 0, watched: request.watched };
  const stretches: Stretch[] = [];
  for (const { wait, from, watched = Infinity } of [first, ...(request.resumptions ?? [])]) {
    const last = stretches.at(-1);
    const after = last ? endOf(last) + wait : 0;
    stretches.push({ after, wait, from, to: Math.min(lengthSeconds, from + watched) });
  }
  return stretches;
}

export function endOf({ after, from, to }: Stretch): number {
  return after + (to - from);
}

export interface PlaybackEvent {
  /** Seconds after the viewer's request. */
  after: number;
  kind: 'leave' | 'pause' | 'resume' | 'seek';
  position?: number;
}

/** In order. Playing to the end takes no event. */
export function playbackEventsOf(request: DemandRequest, lengthSeconds: number): PlaybackEvent[] {
  if (request.watched === undefined && !request.resumptions) return [];
  const events: PlaybackEvent[] = [];
  stretchesOf(request, lengthSeconds).forEach((stretch, i, all) => {
    const next = all.at(i + 1);
    if (!next) {
      if (stretch.to < lengthSeconds) events.push({ after: endOf(stretch), kind: 'leave' });
      return;
    }
    const pauses = next.wait > 0;
    if (pauses) events.push({ after: endOf(stretch), kind: 'pause' });
    events.push({ after: next.after, kind: pauses ? 'resume' : 'seek', position: next.from });
  });
  return events;
}

/**
 * Performs a viewer's events as they fall due. Each waits until the one before has called `goOn`,
 * so a viewer who is refused does nothing more. `timeOf` turns an event's `after` into clock time.
 */
export function scheduleEvents(
  clock: VirtualClock,
  events: readonly PlaybackEvent[],
  timeOf: (afterSeconds: number) => number,
  perform: (event: PlaybackEvent, dueAt: number, goOn: () => void) => void,
): void {
  if (events.length === 0) return;
  let next = 0;
  const timer = clock.timer(() => perform(events[next++], timer.wakeAt, goOn));
  const goOn = (): void => {
    if (next < events.length) clock.set(timer, timeOf(events[next].after));
  };
  goOn();
}
