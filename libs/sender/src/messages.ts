// What passes between a `LiveSender` and its thread.
import type { FluteSession, WireTally } from '@cellcast/flute';
import type { SenderSetup, SessionWork } from './udp-channels';

/** One clock for both threads, which a step of the wall clock does not move. */
export function steadySeconds(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds + nanoseconds / 1e9;
}

export interface ThreadSetup extends SenderSetup {
  /** Unix time less `steadySeconds`. */
  epoch: number;
}

export type SenderOrder =
  { work: SessionWork[] } | { sessions: FluteSession[]; port: number; until: number };

export interface SenderReport {
  tally: WireTally;
  failedPackets: number;
  /** Since the report before. */
  lastError?: string;
}
