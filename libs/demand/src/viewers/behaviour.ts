import type { Random } from '@cellcast/kit';
import type { DemandSettings } from '@cellcast/scenario';
import type { DemandRequest, Resumption } from './request';

type Habits = DemandSettings['viewers'];

export function watchesWhole({ leave, startMidway, pause, seek }: Habits): boolean {
  return leave + startMidway + pause + seek === 0;
}

/** Decides where a synthetic viewer starts, pauses, seeks and leaves. */
export function scriptViewer(
  request: DemandRequest,
  lengthSeconds: number,
  habits: Habits,
  random: Random,
): void {
  if (random.next() < habits.startMidway) request.from = random.next() * lengthSeconds;
  let staySeconds =
    random.next() < habits.leave ? random.exponential(habits.watched * lengthSeconds) : Infinity;
  const pauses = random.next() < habits.pause;
  const seeks = random.next() < habits.seek;

  let stretch: DemandRequest | Resumption = request;
  const interrupt = (wait: number, jumpTo?: number): void => {
    const from = stretch.from ?? 0;
    const watched = random.next() * Math.min(staySeconds, lengthSeconds - from);
    stretch.watched = watched;
    staySeconds -= watched;
    const resumption = { wait, from: jumpTo ?? from + watched };
    (request.resumptions ??= []).push(resumption);
    stretch = resumption;
  };
  if (pauses) interrupt(random.exponential(habits.pauseLength));
  if (seeks) interrupt(0, random.next() * lengthSeconds);
  if (staySeconds < lengthSeconds - (stretch.from ?? 0)) stretch.watched = staySeconds;
}
