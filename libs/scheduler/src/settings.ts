import { z } from 'zod';
import { seconds } from '@cellcast/units';

export const terminalSchema = z.strictObject({
  receive: z.number().min(1).optional().describe('Times the bitrate that it receives at once'),
  buffer: seconds.optional().describe('Play time that a terminal can store ahead'),
});
export type TerminalSettings = z.output<typeof terminalSchema>;
