import { formatSeconds } from '@cellcast/kit';

export function note(message: string): void {
  console.error(`cellcast: ${message}`);
}

export function printResult<T>(
  result: T,
  json: boolean | undefined,
  asText: (result: T) => string,
): void {
  process.stdout.write(`${json ? JSON.stringify(result, null, 2) : asText(result)}\n`);
}

const BAR_WIDTH = 30;

const LOGGED_EVERY_MS = 10_000;
const LONG_RUN_MS = 30_000;
/** A guess made sooner would be mostly of the start-up. */
const GUESS_AFTER_MS = 3000;

/** At the pace so far; empty while that says little. */
export function timeLeft(share: number, elapsedMs: number): string {
  if (elapsedMs < GUESS_AFTER_MS || !(share > 0 && share < 1)) return '';
  const seconds = (elapsedMs * (1 - share)) / share / 1000;
  return `about ${formatSeconds(Math.max(1, Number(seconds.toPrecision(2))))} left`;
}

/**
 * Runs `work` under a bar on standard error, drawn only where that is a terminal. Elsewhere, a
 * report that has a `detail`, or is of a long run, is written as a line now and then.
 */
export async function withProgress<T>(
  label: string,
  work: (report: (share: number, detail?: string) => void) => Promise<T>,
): Promise<T> {
  const { isTTY, columns = 80 } = process.stderr;
  let drawn = '';
  let loggedAt = -Infinity;
  const startedAt = performance.now();
  try {
    return await work((share, detail) => {
      const percent = Math.floor(100 * Math.min(1, share));
      const elapsedMs = performance.now() - startedAt;
      const left = timeLeft(share, elapsedMs);
      const text = `${percent}%${detail ? ` ${detail}` : ''}${left && `, ${left}`}`;
      if (isTTY && text !== drawn) {
        const width = detail ? BAR_WIDTH / 3 : BAR_WIDTH;
        const bar = '█'.repeat(Math.round((width * percent) / 100)).padEnd(width, '░');
        process.stderr.write(`\r${`${label} ${bar} ${text}`.slice(0, (columns || 80) - 1)}\x1b[K`);
      } else if (
        !isTTY &&
        (detail || elapsedMs >= LONG_RUN_MS) &&
        performance.now() - loggedAt >= LOGGED_EVERY_MS
      ) {
        loggedAt = performance.now();
        note(`${label.toLowerCase()}, ${text}`);
      }
      drawn = text;
    });
  } finally {
    if (isTTY) process.stderr.write('\r\x1b[K');
  }
}
