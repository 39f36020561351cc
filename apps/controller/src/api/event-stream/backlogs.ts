import { sumOf } from '@cellcast/kit';
import { LIMITS } from '../../core/limits';

interface EventClient {
  /** What has been written to it and not yet sent. */
  readonly writableLength: number;
}

/**
 * The client to drop before any is written to again. One job's events can outweigh a client's own
 * allowance, so all clients share some more room.
 */
export function tooFarBehind<T extends EventClient>(clients: readonly T[]): T | undefined {
  if (sumOf(clients, (one) => one.writableLength) <= LIMITS.sharedBacklogBytes) return undefined;
  const furthest = clients.reduce((a, b) => (b.writableLength > a.writableLength ? b : a));
  return furthest.writableLength > LIMITS.eventBacklogBytes ? furthest : undefined;
}
