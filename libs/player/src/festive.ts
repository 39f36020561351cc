import { sum } from '@cellcast/kit';
import type { BitrateRule, RuleContext } from './bitrate-rule';

const SAMPLES = 20;
/** Switches count against the next one for this long. */
const RECENT_SECONDS = 20;

/** FESTIVE (Jiang, Sekar and Zhang), where a switch doubles the cost of instability. */
export function festive({ ladder, segmentSeconds, settings, random }: RuleContext): BitrateRule {
  const secondsPerBit: number[] = [];
  let switchTimes: number[] = [];
  let level = 1;
  let segmentsAtLevel = 0;

  /** One step toward what the estimate allows; the higher the level, the later the step up. */
  function reference(usable: number): number {
    if (ladder[level - 1] > usable) return Math.max(1, level - 1);
    const mayRise = level < ladder.length && segmentsAtLevel >= level && ladder[level] <= usable;
    return mayRise ? level + 1 : level;
  }

  return {
    choose(_, now) {
      if (secondsPerBit.length === 0) return level;
      const usable = (settings.dropThreshold * secondsPerBit.length) / sum(secondsPerBit);
      const next = reference(usable);
      if (next === level) return level;
      switchTimes = switchTimes.filter((at) => at > now - RECENT_SECONDS);
      const cost = (candidate: number, switches: number): number =>
        2 ** switches +
        settings.combineWeight *
          Math.abs(ladder[candidate - 1] / Math.min(usable, ladder[next - 1]) - 1);
      if (cost(next, switchTimes.length + 1) < cost(level, switchTimes.length)) {
        level = next;
        segmentsAtLevel = 0;
        switchTimes.push(now);
      }
      return level;
    },
    fetched(bits, seconds) {
      segmentsAtLevel++;
      if (secondsPerBit.push(seconds / bits) > SAMPLES) secondsPerBit.shift();
    },
    // A random target keeps players that share a link from falling into step.
    refillAtSeconds: () => Math.max(0, settings.buffer - segmentSeconds * (1 + 2 * random.next())),
  };
}
