import { z } from 'zod';
import { causeOf } from '@cellcast/kit';
import {
  BITRATE,
  DATA_SIZE,
  DURATION,
  type Measure,
  perSecond,
  positiveSeconds,
  SHARE_WATCHED,
} from '@cellcast/units';
import { demandShapes } from './demand-shapes';
import { column, traceFormatSchema, unitOf } from './tables';

const columns = z.strictObject({
  time: column('When the request came'),
  date: column('The day, where the time column has only the time of day'),
  video: column('The id of the video'),
  length: column('The play time of the whole video'),
  watched: column('How long the viewer played'),
  start: column('The position at which the viewer started'),
  cell: column('The cell of the viewer'),
  area: column('The MBSFN area of the viewer'),
  size: column('The size of the whole video'),
  quality: column('The layer or rendition asked for, from 1'),
  bitrate: column('The bitrate of the video, or of the rendition asked for'),
  url: column('In an access log, what was fetched'),
  client: column('In an access log, who fetched it'),
  agent: column("In an access log, the client's program"),
  method: column('In an access log, the HTTP method'),
  status: column('In an access log, the HTTP status'),
  event: column('In a log of events, what happened'),
});

const TIME_OR_SHARE: Measure = {
  ...DURATION,
  unitSize: (unit) => DURATION.unitSize(unit) ?? SHARE_WATCHED.unitSize(unit),
  unitExamples: `ms, s, min, ${SHARE_WATCHED.unitExamples}`,
};

const units = z.strictObject({
  time: unitOf(DURATION, 'time'),
  length: unitOf(DURATION, 'length'),
  watched: unitOf(TIME_OR_SHARE, 'time or share watched'),
  start: unitOf(DURATION, 'start position'),
  size: unitOf(DATA_SIZE, 'size'),
  bitrate: unitOf(BITRATE, 'bitrate'),
});

const pattern = z.string().superRefine((source, context) => {
  try {
    // The empty branch always matches, which shows how many groups there are.
    if (new RegExp(`${new RegExp(source).source}|`).exec('')?.length !== 1) return;
    context.addIssue("has no group; put the video's part in brackets, as in /vod/([^/]+)/");
  } catch (error) {
    context.addIssue(`${causeOf(error)}; write it as in /vod/([^/]+)/`);
  }
});

const urls = z.strictObject({
  pattern: pattern
    .optional()
    .describe('A regular expression whose group "video", or first group, is the id'),
  gap: positiveSeconds.prefault('5m').describe('Silence after which a fetch starts a new viewing'),
  segment: positiveSeconds
    .optional()
    .describe('Play time of a segment; with it, a viewing lasts as long as its segments'),
});

export const demandSchema = z.strictObject({
  rate: perSecond.prefault(0.6).describe('Requests a second, all videos together'),
  zipf: z.number().min(0).default(0.729).describe('Skew of popularity'),
  trace: z
    .string()
    .min(1)
    .optional()
    .describe('A request log or an access log; - is standard input'),
  columns: columns
    .optional()
    .describe('Header or place of each column of the trace; false ignores one'),
  units: units.optional().describe('Units of the bare numbers in the trace'),
  format: traceFormatSchema.optional().describe('How the trace is written; detected if absent'),
  urls: urls.prefault({}).describe('How the fetches in an access log become viewings'),
  playEvent: z
    .union([z.string().min(1), z.int()])
    .optional()
    .describe('In a log of events, the one that starts a play'),
  ...demandShapes,
});
export type DemandSettings = z.output<typeof demandSchema>;
