import { z } from 'zod';
import { bitsPerSecond, partName, positiveSeconds, share } from '@cellcast/units';

/** Plugins add to it. */
export const BITRATE_RULES = ['festive', 'bola'];
export type BitrateRuleName = string;

export const playersSchema = z.strictObject({
  rule: partName(BITRATE_RULES).default('festive').describe('How a player chooses its bitrate'),
  buffer: positiveSeconds.prefault('30s').describe('Most play time that a player fetches ahead'),
  access: bitsPerSecond
    .refine((rate) => rate > 0, 'must be more than 0')
    .prefault('20Mbps')
    .describe("Rate of a player's own link, where no throughput log gives it"),
  throughput: z.string().min(1).optional().describe('A throughput log, or a folder of them'),
  patience: positiveSeconds.prefault('2m').describe('A wait after which the viewer gives up'),
  dropThreshold: share
    .refine((value) => value > 0, 'must be more than 0')
    .prefault(0.8)
    .describe('Share of the estimated throughput that FESTIVE will use'),
  combineWeight: z.number().min(0).default(8).describe("FESTIVE's weight on efficiency"),
  rounds: z.int().min(1).max(100).default(4).describe('Times the caches are replanned in warm-up'),
});
export type PlayersSettings = z.output<typeof playersSchema>;
