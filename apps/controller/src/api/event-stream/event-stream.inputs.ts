import { z } from 'zod';
import { EVENT_TYPES } from '../../store/bus/event-hub';

export const eventsQuery = z.strictObject({
  area: z.string().min(1).optional().describe('Only this area'),
  types: z
    .string()
    .transform((text) => text.split(','))
    .pipe(z.array(z.enum(EVENT_TYPES)))
    .optional()
    .describe(`Some of ${EVENT_TYPES.join(', ')}, with commas between; all but burst if absent`),
});
