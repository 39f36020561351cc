import type { TerminalSettings } from '../settings';

/** Of a limited terminal's receive rate, multicast may take this much. */
const MULTICAST_SHARE = 0.75;

/** What a terminal's limits, and the operator's, allow a booked flow. */
export interface BookingLimits {
  /** Nothing is sent more than this many seconds before it plays, so no more is ever stored. */
  multicastAhead: number;
  unicastAhead: number;
  /** Play rates in all, and the whole ones among them that channels may take at once. */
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
    receive,
    // One play rate is always left for unicast.
    channels: Math.floor(Math.min(receive - 1, MULTICAST_SHARE * receive)),
  };
}
