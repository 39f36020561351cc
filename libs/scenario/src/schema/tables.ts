import iconv from 'iconv-lite';
import { z } from 'zod';
import type { Measure } from '@cellcast/units';

export const DELIMITER_NAMES = [
  'comma',
  'semicolon',
  'tab',
  'pipe',
  'aligned',
  'space',
  'colons',
] as const;
export type DelimiterName = (typeof DELIMITER_NAMES)[number];

/** A header, a place counted from 1, or false to read no column for this purpose. */
export type ColumnChoice = string | number | false;

export function column(meaning: string): z.ZodOptional<z.ZodType<ColumnChoice>> {
  return z
    .union([z.string().min(1), z.int().min(1), z.literal(false)])
    .optional()
    .describe(meaning);
}

export function unitOf(measure: Measure, what: string): z.ZodOptional<z.ZodString> {
  return z
    .string()
    .refine(
      (unit) => measure.unitSize(unit) !== undefined,
      `must be a unit such as ${measure.unitExamples}`,
    )
    .optional()
    .describe(`Unit of a bare ${what}: ${measure.unitExamples}`);
}

export const tableFormatSchema = z.strictObject({
  delimiter: z
    .enum(DELIMITER_NAMES)
    .optional()
    .describe('What parts the cells; "aligned" is two or more spaces, and "colons" is ::'),
  encoding: z
    .string()
    .refine(
      (name): boolean => iconv.encodingExists(name),
      'must be an encoding such as utf-8, windows-1251 or shift_jis',
    )
    .optional()
    .describe('Encoding of a file that has no byte-order mark'),
  decimal: z.enum(['point', 'comma']).optional().describe('The decimal mark'),
});
export type TableFormat = z.output<typeof tableFormatSchema>;

function isTimeZone(timeZone: string): boolean {
  try {
    return (
      /^[+-]\d\d:\d\d$/.test(timeZone) || Boolean(new Intl.DateTimeFormat('en-US', { timeZone }))
    );
  } catch {
    return false;
  }
}

export const traceFormatSchema = tableFormatSchema.extend({
  log: z
    .string()
    .min(1)
    .max(4096)
    .optional()
    .describe('An nginx log_format or Apache LogFormat string'),
  dateOrder: z
    .enum(['dmy', 'mdy', 'ymd'])
    .optional()
    .describe('How to read a date such as 03/04/2026'),
  timezone: z
    .string()
    .refine(isTimeZone, 'must be a zone such as UTC, Europe/Berlin or +09:00')
    .optional()
    .describe('Zone of times that name none; UTC if absent'),
});
export type TraceFormat = z.output<typeof traceFormatSchema>;
