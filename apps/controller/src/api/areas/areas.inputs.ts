import { z } from 'zod';
import { cacheSchema } from '@cellcast/planner';
import { radioSchema } from '@cellcast/radio';
import { areaSchema, deliverySchema, faultFields } from '@cellcast/scenario';
import { seconds } from '@cellcast/units';
import { newId } from '../http/inputs';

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
      deliverySchema.omit({ segment: true, memory: true, ahead: true }).extend({
        replan: deliverySchema.shape.replan
          .nullable()
          .describe('Learn the rates and replan this often; null stops it'),
      }),
    ).optional(),
    cache: changesTo(cacheSchema).optional(),
    radio: changesTo(radioSchema.pick({ subframes: true, mcs: true })).optional(),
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

export const historyQuery = z.strictObject({
  since: z.number().default(-1).describe("Only points after this time on the area's clock"),
});

export const timelineQuery = z.strictObject({
  video: z.string().min(1).describe('Id of the video'),
  window: seconds.optional().describe("How far back to look; the video's length if absent"),
});
