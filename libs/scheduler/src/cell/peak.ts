import { unitsOf } from '../airtime-units';
import type { Flow } from '../scheduler';

/** The most airtime, in units, that these flows may need in any slot from now on. */
export function peakUnitsOf(flows: Set<Flow>, now: number, slotSeconds: number): number {
  if (flows.size === 0) return 0;
  const slotAt = (time: number): number => Math.floor(Math.max(time, now) / slotSeconds);
  const changes: number[] = [];
  const change = (slot: number, units: number): void => {
    while (changes.length <= slot - slotAt(now)) changes.push(0);
    changes[slot - slotAt(now)] += units;
  };
  for (const flow of flows) {
    let counted = slotAt(now);
    for (const [from, to] of flow.scheduler.mayNeed(flow)) {
      const first = Math.max(counted, slotAt(flow.playsAt(from)));
      const after = slotAt(flow.playsAt(to)) + 1;
      if (after <= first) continue;
      change(first, unitsOf(flow));
      change(after, -unitsOf(flow));
      counted = after;
    }
  }
  let level = 0;
  return changes.reduce((most, step) => Math.max(most, (level += step)), 0);
}
