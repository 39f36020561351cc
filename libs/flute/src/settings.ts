import { z } from 'zod';
import { share } from '@cellcast/units';

export const fluteSchema = z.strictObject({
  fec: z.enum(['none', 'raptorq']).default('none').describe('The code that protects each file'),
  redundancy: share
    .refine((value) => value > 0, 'must be more than 0; for none, set flute.fec=none')
    .prefault('10%')
    .describe("With raptorq: repair symbols, as a share of a file's own"),
  loss: share
    .refine((value) => value < 1, 'must be less than 100%')
    .prefault(0)
    .describe('Share of the multicast packets that an emulated viewer loses'),
  burst: z
    .number()
    .min(1)
    .max(10_000)
    .optional()
    .describe('Mean packets in a run of losses; each is lost independently if absent'),
  ports: z
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .describe('Ports set aside for each area; 500, or the channel cap if that is more'),
});
export type FluteSettings = z.output<typeof fluteSchema>;

export const PLAIN_FLUTE = fluteSchema.parse({});

/** Repair symbols for each source symbol; 0 is no code. */
export function redundancyOf({ fec, redundancy }: FluteSettings): number {
  return fec === 'none' ? 0 : redundancy;
}

/** Wall seconds, which all add to a viewer's start-up delay. */
export const WIRE_DELAYS = {
  /** The packets run this far behind the schedule, so that a viewer has joined when they come. */
  lag: 0.5,
  /** A sender skips a packet that would be later than this. */
  mostLate: 0.2,
  /** A receiver waits this long for a file's last packet, */
  patience: 0.3,
  /** and allows this long for its repair. */
  repair: 0.5,
} as const;

/** The wall seconds by which play trails the schedule: until a segment is whole, and then its repair. */
export function startupDelayOf(segmentDelay: number, speed = 1): number {
  return segmentDelay / speed + WIRE_DELAYS.lag + WIRE_DELAYS.patience + WIRE_DELAYS.repair;
}

/** Whether FEC or loss adds traffic, which only a simulation charges. */
export function addsTraffic(settings: FluteSettings | undefined): boolean {
  return settings !== undefined && (settings.loss > 0 || settings.fec !== 'none');
}

export const UNCHARGED_PACKETS =
  'This leaves out flute.fec and flute.loss; cellcast simulate charges them.';
