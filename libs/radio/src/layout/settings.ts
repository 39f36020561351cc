import { z } from 'zod';
import { metres } from '@cellcast/units';

/** The sites within 0 to 4 rings of a centre site. */
export const HEXAGON_SITES = [1, 7, 19, 37, 61];

const rings = z.int().min(0).max(6);
const decibels = z.number().min(0).max(60);

/** The defaults are 3GPP's case 1, with the 3D antenna. */
export const layoutSchema = z.strictObject({
  sites: z
    .union([z.number(), z.string().min(1)])
    .refine(
      (sites) => typeof sites === 'string' || HEXAGON_SITES.includes(sites),
      `must be ${HEXAGON_SITES.join(', ')}, or the name of a file of sites`,
    )
    .default(19)
    .describe('How many hexagonal sites send the multicast, or a file of real ones'),
  spacing: metres
    .refine(
      (value) => value >= 100 && value <= 50_000,
      'must be from 100m to 50km; a bare number is in metres',
    )
    .prefault('500m')
    .describe('Distance between neighbouring hexagonal sites'),
  wrap: z.boolean().default(false).describe('The hexagonal sites repeat without end, all in step'),
  reserved: rings
    .default(0)
    .describe('Rings of sites around the area that are silent in MBSFN subframes'),
  interferers: rings.default(2).describe('Rings of sites beyond those, which are not in step'),
  antenna: z.enum(['3d', '2d']).default('3d').describe('2d has no vertical pattern, so no tilt'),
  tilt: z.number().min(-30).max(45).default(15).describe('Degrees below the horizon'),
  height: metres
    .refine((value) => value > 0 && value <= 1000, 'must be more than 0 and at most 1000m')
    .prefault('32m')
    .describe('Of an antenna above the ground'),
  power: z
    .number()
    .min(0)
    .max(80)
    .optional()
    .describe("A cell's power in dBm; if absent, 46 at 10 MHz and the same for each hertz"),
  gain: decibels.default(14).describe('Of an antenna, in dBi'),
  penetration: decibels.default(20).describe('Loss through walls, in dB'),
  noiseFigure: decibels.default(9).describe('Of a terminal, in dB'),
  shadowing: z.number().min(0).max(20).default(8).describe('Standard deviation, in dB'),
  correlation: z.number().min(0).max(1).default(0.5).describe('Of the shadowing of two sites'),
});
export type LayoutSettings = z.output<typeof layoutSchema>;
