import { z } from 'zod';
import { formatShareSetting, quoted } from '@cellcast/kit';
import { LIMITS } from './limits';
import {
  BITRATE,
  DATA_SIZE,
  DISTANCE,
  DURATION,
  FREQUENCY,
  LEAST_BARE_BITRATE,
  type Measure,
  parseQuantity,
  SPEED,
  SHARE,
} from './measures';
import { hasDoubtfulComma, splitQuantity } from './numbers';

function written<T>(
  example: string,
  read: (text: string, refuse: (message: string) => never) => T,
): z.ZodType<T, number | string> {
  return z
    .union([z.number(), z.string()], {
      error: ({ input }) =>
        input === undefined ? undefined : `must be a value such as ${example}`,
    })
    .transform((value, context) =>
      read(String(value), (message) => {
        context.addIssue({ code: 'custom', message });
        return z.NEVER;
      }),
    );
}

function amountOf(measure: Measure, text: string, refuse: (message: string) => never): number {
  const amount = parseQuantity(measure, text);
  if (amount >= 0) return amount;
  if (amount < 0) return refuse(`${quoted(text)} is negative; give 0 or more`);
  const { figure } = splitQuantity(text);
  return refuse(
    hasDoubtfulComma(figure)
      ? `${quoted(figure)} can be read in two ways; write ${figure.replace(',', '')} or ${figure.replace(',', '.')}`
      : `cannot read ${quoted(text)}; write it as ${measure.example}`,
  );
}

function quantity(measure: Measure): z.ZodType<number, number | string> {
  return written(measure.example, (text, refuse) => amountOf(measure, text, refuse));
}

export const seconds = quantity(DURATION);
export const bitsPerSecond = quantity(BITRATE);
export const bytes = quantity(DATA_SIZE);
export const kilometresPerHour = quantity(SPEED);
export const metres = quantity(DISTANCE);
export const perSecond = quantity(FREQUENCY);
export const share = quantity(SHARE).refine(
  (value) => value <= 1,
  `must be at most 100%; write it as ${SHARE.example}`,
);
export const positiveSeconds = seconds.refine((value) => value > 0, 'must be more than 0');

export const videoLength = positiveSeconds.refine(
  (value) => value <= LIMITS.videoSeconds,
  `must be at most ${LIMITS.videoSeconds / 86400} days; a bare number is in seconds`,
);

export const videoBitrate = written(BITRATE.example, (text, refuse) => {
  const amount = amountOf(BITRATE, text, refuse);
  if (amount === 0) return refuse('must be more than 0');
  if (amount > LIMITS.bitsPerSecond)
    return refuse(`must be at most ${LIMITS.bitsPerSecond / 1e9}Gbps`);
  return amount < LEAST_BARE_BITRATE && splitQuantity(text).unit === ''
    ? refuse(`${text} bit/s is too little for video; write ${text}Mbps, ${text}kbps or ${text}bps`)
    : amount;
});

/** A size given outright, or as a share of the catalogue. */
export type Size = { share: number } | { bytes: number };

export const size = written('10% or 500GB', (text, refuse): Size => {
  if (SHARE.unitSize(splitQuantity(text).unit)) {
    const share = amountOf(SHARE, text, refuse);
    return share > 1 ? refuse('must be at most 100% of the catalogue') : { share };
  }
  const bytes = amountOf({ ...DATA_SIZE, example: `10%, ${DATA_SIZE.example}` }, text, refuse);
  return bytes > 0 && bytes < 1
    ? refuse(`${text} is less than a byte; for a share, write ${formatShareSetting(bytes)}`)
    : { bytes };
});

export function sizeInBytes(size: Size, catalogBytes: number): number {
  return 'bytes' in size ? size.bytes : size.share * catalogBytes;
}

/** A name; YAML reads `7` as a number, and the user means the text. */
export const name = z.union([z.string().min(1), z.number()]).transform(String);
