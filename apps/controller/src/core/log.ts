import pino, { type Logger } from 'pino';

export type { Logger };

/** JSON lines on standard error. */
export function createLogger(level: string): Logger {
  return pino(
    {
      level,
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      // A Redis error carries its command's arguments, and those can hold the password.
      serializers: { err: ({ name, message, stack }: Error) => ({ name, message, stack }) },
    },
    // On a full disk there is nowhere to report to. The lines are kept, and go out with the next that fits.
    pino.destination({ fd: 2, sync: true }).on('error', () => undefined),
  );
}
