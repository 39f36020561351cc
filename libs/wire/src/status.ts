import { z } from 'zod';
import { areaStatus } from './areas';
import { type DocumentOf, number } from './fields';

export const info = z.looseObject({
  version: z.string(),
  demo: z.boolean().describe('Whether the controller makes up viewers of its own'),
  speed: number("Seconds on an area's clock for each second on the wall"),
  store: z.enum(['embedded', 'redis']),
  schemes: z.array(z.string()).describe('The values that `delivery.scheme` may take'),
  flute: z
    .string()
    .optional()
    .describe('Under `--flute`: the address and port of the first channel'),
});

export const status = info.extend({
  areas: z.array(areaStatus),
  unavailable: z
    .array(z.string())
    .describe('Areas whose owner did not answer, or that cannot be opened'),
  failed: z
    .array(z.looseObject({ id: z.string(), detail: z.string() }))
    .describe('Those of them that cannot be opened, with the cause'),
});

export type InfoDocument = DocumentOf<typeof info>;
export type StatusDocument = DocumentOf<typeof status>;
