import type { Random } from '@cellcast/kit';
import type { PlayersSettings } from './settings';

/** Chooses qualities for one session. It observes and chooses, and never fetches. */
export interface BitrateRule {
  /** The quality of the next segment, from 1. */
  choose(bufferSeconds: number, now: number): number;
  /** Hears of each segment that has come in. */
  fetched(bits: number, seconds: number): void;
  /** The next segment is asked for once the buffer is down to this. */
  refillAtSeconds(): number;
}

export interface RuleContext {
  /** Bit/s of each quality, lowest first. */
  ladder: ArrayLike<number>;
  segmentSeconds: number;
  settings: PlayersSettings;
  random: Random;
}
