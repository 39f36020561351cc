import { sumOf } from '@cellcast/kit';
import type { Stream } from '@cellcast/video';
import type { RadioState, UnicastTarget } from './transmission';

/** Airtime is counted in whole millionths, so that a sum does not depend on its order. */
export const WHOLE_CARRIER = 1e6;

/** 0 for a viewer with no link, to whom nothing can be sent. */
export function airtimeUnits(bitsPerSecond: number, bitsPerAirtime: number): number {
  return bitsPerAirtime > 0 ? Math.ceil((WHOLE_CARRIER * bitsPerSecond) / bitsPerAirtime) : 0;
}

/** What a flow takes of its cell at the bitrate. */
export function unitsOf({ stream, viewer }: UnicastTarget): number {
  return airtimeUnits(stream.bitsPerSecond, viewer.bitsPerAirtime);
}

/** What these streams would take of a viewer's cell as plain unicast. */
export function unitsFor(streams: readonly Stream[], { bitsPerAirtime }: RadioState): number {
  return sumOf(streams, ({ bitsPerSecond }) => airtimeUnits(bitsPerSecond, bitsPerAirtime));
}
