import type { TerminalSettings } from '../settings';

/** Of a limited terminal's receive rate, multicast may take this much. */
const MULTICAST_SHARE = 0.75;

/** What a terminal's limits, and the operator's, allow a booked flow. */
export interface BookingLimits {
  /** Nothing is sent more than this many seconds before it plays, so no more is ever stored. */
  multicastAhead: number;
  unicastAhead: number;
  /** How far ahead a cell may count on sending. Deadline order needs any pace, so under a limit on that it is 0. */
  promisedAhead: number;
  /** Multiples of the bitrate in all, and the whole ones among them that channels may take at once. */
  receive: number;
  channels: number;
}

export function bookingLimitsOf(
  { receive = Infinity, buffer = Infinity }: TerminalSettings,
  ahead = Infinity,
): BookingLimits {
  return {
    multicastAhead: buffer,
    unicastAhead: Math.min(buffer, ahead),
    promisedAhead: receive < Infinity ? 0 : Math.min(buffer, ahead),
    receive,
    // One bitrate is always left for unicast.
    channels: Math.floor(Math.min(receive - 1, MULTICAST_SHARE * receive)),
  };
}

/** About how much of the gain from sending ahead such a limit leaves. The first minutes gain the most. */
export function aheadShare(aheadSeconds: number, lengthSeconds: number): number {
  return Math.min(1, Math.sqrt(aheadSeconds / lengthSeconds));
}
