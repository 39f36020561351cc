import { z } from 'zod';
import { InputError } from '@cellcast/kit';
import { channelCap } from '@cellcast/planner';
import { name, seconds } from '@cellcast/units';

export const MAX_AREAS = 256;
export const MAX_CELLS = 1000;

const cell = z.strictObject({
  id: name.describe('Name of the cell'),
  weight: z.number().positive().default(1).describe("Its part of the area's requests"),
});

export const areaSchema = z.strictObject({
  id: name.optional().describe('Name of the area; the first is "default" unless named'),
  weight: z.number().min(0).default(1).describe('Its part of the requests'),
  zipf: z.number().min(0).optional().describe('Its own skew of popularity'),
  channels: channelCap.optional().describe('Its own cap on multicast channels'),
  cells: z
    .union([z.int().min(1).max(MAX_CELLS), z.array(cell).min(1).max(MAX_CELLS)])
    .optional()
    .describe('How many eNodeBs, named c1, c2, …, or a list of them'),
});
export type AreaSettings = z.output<typeof areaSchema>;

export function areaIds({ areas }: { areas: AreaSettings[] }): string[] {
  const ids = areas.map((area, i) => area.id ?? (i === 0 ? 'default' : `area${i + 1}`));
  const twice = ids.find((id, i) => ids.indexOf(id) < i || (id === 'default' && i > 0));
  if (twice !== undefined) {
    throw new InputError(
      `areas: "${twice}" names two areas ("default" always means the first); give each its own id`,
    );
  }
  return ids;
}

export const faultFields = {
  cache: name.optional().describe('The cache that is lost, with its content'),
  cell: name.optional().describe('The cell that goes down'),
  channels: channelCap.optional().describe('The cap while the fault lasts'),
  duration: seconds.optional().describe('How long it lasts; for good if absent'),
};

export const faultSchema = z
  .strictObject({
    at: seconds.describe('When it is injected'),
    area: name.optional().describe('The area that it affects; the first if absent'),
    ...faultFields,
  })
  .refine(
    ({ cache, cell, channels }) =>
      [cache, cell, channels].filter((v) => v !== undefined).length === 1,
    'give exactly one of cache, cell and channels',
  );
