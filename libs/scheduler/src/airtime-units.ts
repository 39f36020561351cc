import type { Flow } from './transmission';

/** Airtime is counted in whole millionths, so that a sum does not depend on its order. */
export const WHOLE_CARRIER = 1e6;

/** 0 for a viewer with no link, to whom nothing can be sent. */
export function airtimeUnits(bitsPerSecond: number, bitsPerAirtime: number): number {
  return bitsPerAirtime > 0 ? Math.ceil((WHOLE_CARRIER * bitsPerSecond) / bitsPerAirtime) : 0;
}

/** What a flow takes of its cell at the play rate. */
export function unitsOf({ stream, viewer }: Flow): number {
  return airtimeUnits(stream.bitsPerSecond, viewer.bitsPerAirtime);
}
