import { z } from 'zod';
import { seconds, share } from '@cellcast/units';
import { layoutSchema } from './layout/settings';

export const BANDWIDTHS_MHZ = [1.4, 3, 5, 10, 15, 20] as const;

const bandwidth = z.union([z.number(), z.string()]).transform((value, context) => {
  const amount = Number(
    String(value)
      .replace(/\s*mhz$/i, '')
      .replace(',', '.'),
  );
  const megahertz = amount >= 1e6 ? amount / 1e6 : amount;
  const known = BANDWIDTHS_MHZ.find((allowed) => allowed === megahertz);
  if (known !== undefined) return known;
  const message = `LTE has no ${value} carrier; use one of ${BANDWIDTHS_MHZ.join(', ')} MHz`;
  context.addIssue({ code: 'custom', message });
  return z.NEVER;
});

function autoOrUpTo(
  high: number,
  wanted = `from 0 to ${high}`,
): z.ZodUnion<[z.ZodInt, z.ZodLiteral<'auto'>]> {
  const error = `must be a whole number ${wanted}, or auto`;
  return z.union([z.int({ error }).min(0, { error }).max(high, { error }), z.literal('auto')], {
    error,
  });
}

export const HIGHEST_MCS = 28;
const USUAL_MCS = 16;

// TS 36.331: both periods are a power of two of radio frames; under 80 ms and 5.12 s needs Release 14.
const PERIODS_MS = Array.from({ length: 11 }, (_, power) => 10 * 2 ** power);
const period = seconds.refine(
  (value) => PERIODS_MS.some((ms) => Math.abs(ms - value * 1000) < 1e-6),
  `must be one of ${PERIODS_MS.map((ms) => `${ms}ms`).join(', ')}`,
);

const CQI_THRESHOLDS_DB = [
  -6.7, -4.7, -2.3, 0.2, 2.4, 4.3, 5.9, 8.1, 10.3, 11.7, 14.1, 16.3, 18.7, 21, 22.7,
];

export const radioSchema = z.strictObject({
  bandwidth: bandwidth.prefault('10MHz').describe('Width of the carrier'),
  mcs: autoOrUpTo(HIGHEST_MCS)
    .default(USUAL_MCS)
    .describe('Modulation and coding of the multicast; auto lets each plan choose'),
  subframes: autoOrUpTo(8, 'from 1 to 8 (above 6 needs Release 14), or 0 for no multicast')
    .default(6)
    .describe(
      'MBSFN subframes in every 10; 0 leaves the whole carrier to unicast, and auto lets each plan choose',
    ),
  overhead: share
    .refine((value) => value < 1, 'must be less than 100%')
    .prefault('10%')
    .describe('Share of a transport block that headers and FEC take'),
  schedulingPeriod: period
    .prefault('320ms')
    .describe('An idle channel restarts at the next of these'),
  modificationPeriod: period
    .prefault('5120ms')
    .describe('A new MBMS session waits for the next of these'),
  plmn: z
    .string()
    .regex(/^\d{3}\/\d{2,3}$/, 'write it as MCC/MNC, such as 901/56')
    .default('901/56')
    .describe('The network in each TMGI'),
  sinr: z
    .strictObject({
      mean: z.number().default(15).describe('Mean, in dB'),
      deviation: z.number().min(0).default(5).describe('Standard deviation, in dB'),
    })
    .prefault({})
    .describe("The normal distribution of a viewer's unicast SINR"),
  multicastGain: z
    .number()
    .default(3)
    .describe('dB that multicast gains from all cells sending in step, less its safety margin'),
  cqiThresholds: z
    .array(z.number())
    .length(15)
    .refine((dB) => dB.every((value, i) => i === 0 || value > dB[i - 1]), 'must rise')
    .default(CQI_THRESHOLDS_DB)
    .describe('Least SINR, in dB, for CQI 1 to 15'),
  layout: layoutSchema
    .optional()
    .describe('The sites; it takes the place of sinr, multicastGain and cqiThresholds'),
  margin: z
    .number()
    .min(0)
    .max(40)
    .optional()
    .describe('With a layout: dB held back on multicast, for fading; 3 if absent'),
});
export type RadioSettings = z.output<typeof radioSchema>;

/** The two settings that a plan may choose, and a running area may change. */
export interface Mbsfn {
  subframes: number;
  mcs: number;
}

export function hasAuto({ subframes, mcs }: RadioSettings): boolean {
  return subframes === 'auto' || mcs === 'auto';
}

/** Until a plan has chosen, `auto` is no multicast. */
export function mbsfnOf({ subframes, mcs }: RadioSettings): Mbsfn {
  return { subframes: subframes === 'auto' ? 0 : subframes, mcs: mcs === 'auto' ? USUAL_MCS : mcs };
}

export function marginDbOf({ margin = 3 }: RadioSettings): number {
  return margin;
}
