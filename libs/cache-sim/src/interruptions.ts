import type { Tiers } from '@cellcast/cache';
import { InputError, isInputError } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import type { StudyNetwork } from './network';
import type { Interruption } from './replay';
import type { MeasuredSpan } from './requests';

/** The loss and return of caches. One that is lost twice is back when both faults are over. */
export function cacheFaults(
  { faults }: Scenario,
  network: StudyNetwork,
  tiers: Tiers,
): Interruption[] {
  const losses = new Map<string, number>();
  return faults.flatMap(({ cache, area, at, duration = Infinity }, i) => {
    if (cache === undefined) return [];
    let name: string;
    try {
      name = (network.areas.find(({ id }) => id === area) ?? network.areas[0]).prefix + cache;
      tiers.indexOf(name);
    } catch (error) {
      throw isInputError(error) ? new InputError(`faults.${i}: ${error.message}`) : error;
    }
    const change = (atSeconds: number, by: number): Interruption => ({
      afterRequests: 0,
      atSeconds,
      act() {
        losses.set(name, (losses.get(name) ?? 0) + by);
        if (losses.get(name) === 0) tiers.recover(name);
        else tiers.lose(name);
      },
    });
    return duration < Infinity ? [change(at, 1), change(at + duration, -1)] : [change(at, 1)];
  });
}

/** Ends each of so many equal rounds of the warm-up, if there is one. */
export function warmupRounds(
  window: MeasuredSpan,
  rounds: number,
  act: () => unknown,
): Interruption[] {
  const { warmupRequests, warmupSeconds } = window;
  return Array.from({ length: warmupRequests + warmupSeconds > 0 ? rounds : 0 }, (_, round) => ({
    afterRequests: Math.ceil((warmupRequests * (round + 1)) / rounds),
    atSeconds: warmupSeconds * ((round + 1) / rounds),
    act,
  }));
}
