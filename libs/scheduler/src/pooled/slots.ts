import type { RadioSettings } from '@cellcast/radio';
import type { TerminalSettings } from '../settings';

/** With a radio a slot is a whole number of scheduling periods, so that no segment waits for one. */
export function slotSeconds(segmentSeconds: number, radio: RadioSettings | undefined): number {
  if (!radio) return segmentSeconds;
  return (
    Math.max(1, Math.floor(segmentSeconds / radio.schedulingPeriod + 1e-9)) * radio.schedulingPeriod
  );
}

/** A multicast segment arrives up to a slot early, and may overlap the unicast before it. */
export function canPool(
  { receive = Infinity, buffer = Infinity }: TerminalSettings,
  slot: number,
): boolean {
  return receive >= 2 && buffer >= slot;
}

export function slotOf(time: number, slot: number): number {
  const guess = Math.floor(time / slot);
  return (guess + 1) * slot <= time ? guess + 1 : guess * slot > time ? guess - 1 : guess;
}
