import { z } from 'zod';
import { clock, type DocumentOf, number, type ProblemDocument } from './fields';

export const transmissionFields = {
  start: clock('When it begins'),
  end: clock('When it ends'),
  from: number('First position sent, in seconds of video'),
  to: number('Last position sent'),
};

export const sessionFields = {
  address: z.string().optional().describe('Under `--flute`: the group or loopback address'),
  port: z.int().optional(),
  tsi: z.int().optional(),
};

export const unicastRange = z.looseObject(transmissionFields);

export const multicastWindow = z.looseObject({
  ...transmissionFields,
  channel: z.int(),
  tmgi: z.string().optional(),
  ...sessionFields,
});

export const receivedStream = z.looseObject({
  level: z.int().describe('The layer or rendition, from 1'),
  scheme: z.string(),
  unicast: z
    .array(unicastRange)
    .describe('What is sent to this viewer alone. Under airtime it may come sooner'),
  multicast: z
    .array(multicastWindow)
    .describe('Listen to `channel` from `start` to `end`, and keep positions `from` to `to`'),
  segmentSeconds: z
    .number()
    .optional()
    .describe("Pooled delivery announces each slot's segments as it begins"),
});

export const viewerFields = {
  id: z.string(),
  video: z.string(),
  cell: z.string(),
  linkMbps: number(
    'With a radio: what it would get from its whole cell, after overhead',
  ).optional(),
  quality: z.int(),
  state: z.enum(['playing', 'paused']),
  at: clock('When it began to play from `from`, or paused there'),
  from: number('A position, in seconds of video'),
  endsAt: clock('When the area forgets the viewer'),
  runsOutAt: clock(
    'Only where its cell could not promise all: when it is dropped, unless it gets more',
  ).optional(),
  streams: z.array(receivedStream).describe('How to receive the video'),
};

export const fluteClock = z.looseObject({
  now: clock('When this answer was made'),
  speed: number("Seconds on the area's clock for each second on the wall"),
  redundancy: number('RaptorQ repair symbols for each source symbol; 0 for no code'),
});

export const reception = z
  .looseObject({
    ...viewerFields,
    area: z.string(),
    time: z.iso.datetime().describe('The wall time of `at`'),
    flute: fluteClock.optional().describe('Only under `--flute`'),
  })
  .meta({ id: 'Reception' });

const briefReception = reception
  .pick({ id: true, video: true, area: true, at: true })
  .meta({ id: 'BriefReception', description: 'The answer under `Prefer: return=minimal`' });

export const admission = z.union([reception, briefReception]);

const batchAdmissions = [
  reception.extend({ status: z.literal(201) }),
  briefReception.extend({ status: z.literal(201) }),
] as const;

/** `problem` is the controller's, which lists its codes. */
export function batchResults(problem: z.ZodType<ProblemDocument>): z.ZodType<BatchDocument> {
  const result = z.union([...batchAdmissions, problem]);
  return z.looseObject({ results: z.array(result).describe('One for each request, in order') });
}

export type ReceptionDocument = DocumentOf<typeof reception>;
export type AdmissionDocument = DocumentOf<typeof admission>;
export type BatchDocument = {
  results: (DocumentOf<(typeof batchAdmissions)[number]> | ProblemDocument)[];
};
