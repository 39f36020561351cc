import { z } from 'zod';
import {
  areaSchema,
  cacheSchema,
  catalogSchema,
  deliverySchema,
  faultFields,
  listed,
  name,
  nearest,
  perSecond,
  quoted,
  seconds,
  videoBitrate,
  videoLength,
} from '@cellcast/scenario';
import { EVENT_TYPES } from '../events/event-hub';
import { LIMITS } from '../core/limits';

const LONGEST_NAME = 2048;
const MOST_REQUESTS_PER_SECOND = 1e6;

const lookedUp = z.union(
  [z.string().min(1, 'is empty; give an id').max(LONGEST_NAME, 'is too long to be an id'), z.int()],
  {
    error: ({ input }) =>
      `${input === undefined ? 'is missing; give' : 'must be'} an id as text, such as "v1"`,
  },
);

const viewFields = {
  video: lookedUp.describe('Id of the video'),
  area: lookedUp
    .nullish()
    .describe('If absent, the first area that has the cell, or else the first of all'),
  cell: lookedUp.nullish().describe("Drawn by the cells' weights if absent"),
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
    .describe("The viewer's unicast SINR; drawn from the radio's distribution if absent"),
};

/** It words its own errors, because a batch may hold a thousand and each must be cheap. */
export const viewBody = z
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
export type ViewBody = z.output<typeof viewBody>;

export const batchBody = z.compile(
  z.strictObject({
    requests: z.array(z.unknown()).min(1).max(LIMITS.batchRequests),
  }),
);

const position = seconds.describe('Seconds from the start of the video');
export const pauseBody = z.strictObject({});
export const resumeBody = z.strictObject({ position: position.optional() });
export const seekBody = z.strictObject({ position });

const newId = name
  .refine((id) => id.length <= LIMITS.idLength, `must have at most ${LIMITS.idLength} characters`)
  .refine(
    (id) => !/^\.\.?$|[\p{Cc}\p{Cs}]/u.test(id),
    'cannot stand in a URL; use printable characters, and more than dots',
  );

export const videoBody = z
  .strictObject({
    id: newId.describe('Name of the video; a PUT takes it from the path'),
    title: z.string().max(LONGEST_NAME).optional().describe('The name to show'),
    length: videoLength.describe('Play time: seconds, or text such as 90min'),
    bitrate: videoBitrate.optional().describe('Bit/s, or text such as 2Mbps'),
    ladder: catalogSchema.shape.ladder,
    layers: catalogSchema.shape.layers,
    rate: perSecond
      .refine((rate) => rate <= MOST_REQUESTS_PER_SECOND, 'must be at most a million a second')
      .optional()
      .describe('Expected requests a second, all areas together; as before, or 0, if absent'),
  })
  .refine(
    ({ bitrate, ladder, layers }) => [bitrate, ladder, layers].filter(Boolean).length === 1,
    'give exactly one of bitrate, ladder and layers',
  );
export type VideoBody = z.output<typeof videoBody>;

export const areaBody = areaSchema.extend({ id: newId.describe('Name of the area') });

/** A key that is left out keeps its value in force, not the scenario's default. */
function changesTo<Shape extends z.ZodRawShape>({
  shape,
}: z.ZodObject<Shape>): z.ZodType<Partial<z.output<z.ZodObject<Shape>>>> {
  const fields = Object.entries(shape as unknown as Record<string, z.ZodType>).map(
    ([key, field]) => {
      const bare =
        field instanceof z.ZodDefault || field instanceof z.ZodPrefault ? field.unwrap() : field;
      return [key, z.optional(bare).describe(field.description ?? key)];
    },
  );
  return z
    .strictObject(Object.fromEntries(fields))
    .transform((given) =>
      Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
    ) as never;
}

export const settingsBody = z
  .strictObject({
    delivery: changesTo(
      deliverySchema.omit({ segment: true, memory: true }).extend({
        replan: deliverySchema.shape.replan
          .nullable()
          .describe('Learn the rates and replan this often; null stops it'),
      }),
    ).optional(),
    cache: changesTo(cacheSchema).optional(),
  })
  .meta({ example: { delivery: { channels: 300 }, cache: { size: '20%' } } });

export const faultBody = z
  .strictObject(faultFields)
  .refine(
    ({ cache, cell, channels }) =>
      [cache, cell, channels].filter((v) => v !== undefined).length === 1,
    'give exactly one of cache, cell and channels',
  )
  .meta({ example: { channels: 50, duration: '10min' } });

function pageQueryOf(limit: number): z.ZodType<{ limit: number; cursor: number }> {
  return z.strictObject({
    limit: z.int().min(1).max(LIMITS.pageItems).default(limit).describe('The most items to give'),
    cursor: z.int().min(0).default(0).describe('`next` of the page before'),
  });
}
export const pageQuery = pageQueryOf(100);
export const longPageQuery = pageQueryOf(LIMITS.pageItems);

export const historyQuery = z.strictObject({
  since: z.number().default(-1).describe("Only points after this time on the area's clock"),
});

export const timelineQuery = z.strictObject({
  video: z.string().min(1).describe('Id of the video'),
  window: seconds.optional().describe("How far back to look; the video's length if absent"),
});

export const eventsQuery = z.strictObject({
  area: z.string().min(1).optional().describe('Only this area'),
  types: z
    .string()
    .transform((text) => text.split(','))
    .pipe(z.array(z.enum(EVENT_TYPES)))
    .optional()
    .describe(`Some of ${EVENT_TYPES.join(', ')}, with commas between; all but burst if absent`),
});
