import { z } from 'zod';
import { listed, nearest, quoted } from '@cellcast/kit';
import { seconds } from '@cellcast/units';
import { type Answer, Problem, problem } from '../../core/answer';
import { LIMITS } from '../../core/limits';
import type { HeaderInput } from '../http/headers';
import { checkBody, type CustomBody } from '../http/input.pipe';
import { LONGEST_NAME } from '../http/inputs';

const lookedUp = z.union(
  [z.string().min(1, 'is empty; give an id').max(LONGEST_NAME, 'is too long to be an id'), z.int()],
  {
    error: ({ input }) =>
      `${input === undefined ? 'is missing; give' : 'must be'} an id as text, such as "v1"`,
  },
);

const FARTHEST_METRES = 1e6;

function within(most: number, unit: string): z.ZodOptional<z.ZodNullable<z.ZodNumber>> {
  const error = `must be a number of ${unit} from -${most} to ${most}`;
  return z.number(error).min(-most, error).max(most, error).nullish();
}

const viewFields = {
  video: lookedUp.describe('Id of the video'),
  area: lookedUp
    .nullish()
    .describe('If absent, the first area that has the cell, or else the first of all'),
  cell: lookedUp.nullish().describe('If absent, the cell that serves its position, or else drawn'),
  quality: z
    .int('must be a whole number from 1')
    .min(1, 'must be a whole number from 1')
    .nullish()
    .describe('From 1, the lowest; the best if absent or higher than the video has'),
  from: z
    .number('must be a number of seconds')
    .min(0, 'must be 0 or more')
    .nullish()
    .describe('The position to start at, in seconds'),
  sinrDb: z
    .number('must be a number of decibels')
    .nullish()
    .describe("The viewer's unicast SINR; if absent, that at its position, or else drawn"),
  x: within(FARTHEST_METRES, 'metres').describe('With a layout: metres east of the centre site'),
  y: within(FARTHEST_METRES, 'metres').describe('Metres north of it'),
  lat: within(90, 'degrees').describe('In place of x and y, where the sites came in degrees'),
  lon: within(180, 'degrees').describe('Degrees east'),
};

/** It words its own errors, because a batch may hold a thousand and each must be cheap. */
const viewSchema = z
  .strictObject(viewFields, {
    error(issue) {
      if (issue.code !== 'unrecognized_keys') return 'must be a JSON object such as {"video":"v1"}';
      const known = Object.keys(viewFields);
      const near = nearest(issue.keys[0], known);
      const fix = near ? `did you mean ${near}?` : `the keys are ${listed(known, 'and')}`;
      return `unknown key ${quoted(issue.keys[0])}; ${fix}`;
    },
  })
  .meta({ id: 'ViewRequest', example: { video: 'v1' } });
export type ViewBody = z.output<typeof viewSchema>;

/** A checked request, or the refusal of it. */
export type BatchItem = ViewBody | Answer;

const compiledView = z.compile(viewSchema, { strict: true });

const ONE_PLACE = 'give a position as x and y, or as lat and lon';

function hasOnePlace({ x, y, lat, lon }: MoveBody): boolean {
  const [inMetres, inDegrees] = [typeof x === 'number', typeof lat === 'number'];
  return (
    inMetres === (typeof y === 'number') &&
    inDegrees === (typeof lon === 'number') &&
    !(inMetres && inDegrees)
  );
}

function checkView(body: unknown, index?: number): BatchItem {
  const { data, error } = compiledView.safeParse(body);
  if (data && hasOnePlace(data)) return data;
  const { path, message } = error
    ? (error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0])
    : { path: [], message: ONE_PLACE };
  const place =
    index === undefined
      ? ['body', ...path].join(': ')
      : [`body: requests[${index}]`, ...path].join('.');
  return problem('invalid-input', `${place}: ${message}`);
}

export const viewBody: CustomBody<ViewBody> = {
  schema: viewSchema,
  check(body) {
    const view = checkView(body);
    if ('video' in view) return view;
    throw new Problem(view);
  },
};

function batchOf(item: z.ZodType): z.ZodType<{ requests: unknown[] }> {
  return z.strictObject({ requests: z.array(item).min(1).max(LIMITS.batchRequests) });
}

const anyBatch = z.compile(batchOf(z.unknown()));

/** A bad request gets its own refusal, and the rest of the batch goes on. */
export const batchBody: CustomBody<BatchItem[]> = {
  schema: batchOf(viewSchema),
  check: (body) => checkBody(anyBatch, body).requests.map(checkView),
};

const position = seconds.describe('Seconds from the start of the video');
export const pauseBody = z.strictObject({});
export const resumeBody = z.strictObject({ position: position.optional() });
export const seekBody = z.strictObject({ position });

const { sinrDb, x, y, lat, lon } = viewFields;
const cell = viewFields.cell.describe(
  'If absent, the cell that serves its position, or else the same as before',
);
const moveFields = z.strictObject({ cell, sinrDb, x, y, lat, lon });
export type MoveBody = z.output<typeof moveFields>;
export const moveBody = moveFields
  .refine(hasOnePlace, ONE_PLACE)
  .refine(
    (body) => Object.values(body).some((value) => value !== undefined && value !== null),
    'say where the viewer is: give a cell, sinrDb or a position',
  )
  .meta({ example: { sinrDb: 5 } });

export const preferMinimal: HeaderInput<true | undefined> = {
  name: 'Prefer',
  schema: z.literal('return=minimal').optional().describe('Leaves out how to receive the video'),
  // The header may list other preferences too.
  read: ({ headers: { prefer } }) =>
    (prefer !== undefined && /\breturn=minimal\b/.test(String(prefer))) || undefined,
};

export const copyBody = z.strictObject({
  port: z.int().min(1024).max(65_535).describe('A UDP port at 127.0.0.1'),
  channels: z.array(z.int().min(0)).max(LIMITS.pageItems).describe("Channels of the viewer's area"),
});
