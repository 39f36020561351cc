import type { ForwardingName, TiersSettings } from '../topology/settings';
import { cpcs } from './cpcs';
import type { Forwarding, ForwardingContext } from './forwarding';
import { nearestReplica } from './nearest-replica';

export * from './forwarding';

export const FORWARDING: Record<
  ForwardingName,
  (context: ForwardingContext) => Forwarding | undefined
> = {
  shortest: () => undefined,
  nearest: nearestReplica,
  cpcs,
};

export function forwardingOf({ forwarding, placement }: TiersSettings): ForwardingName {
  return forwarding ?? (placement === 'rtt' ? 'cpcs' : 'shortest');
}
