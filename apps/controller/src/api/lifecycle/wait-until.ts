import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 10;

/** Resolves when `done` says so, or when the time is up. */
export async function waitUntil(done: () => boolean, timeoutMs = Infinity): Promise<void> {
  const endMs = performance.now() + timeoutMs;
  while (!done() && performance.now() < endMs) await sleep(POLL_MS);
}
