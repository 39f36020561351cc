import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '../support/servers';

const PAUSE_MS = 40;
const REQUEST_MS = 8000;
const PROBE_MS = 1000;
const MOST_REQUESTS = 100_000;

/** One client of one area through one process. With keys it repeats a request until that is acknowledged. */
export class Requester {
  /** How each admitted viewer was told to receive its video. */
  readonly promised = new Map<string, string>();
  /** Requests without a key that may have taken effect. */
  unsure = 0;
  lastAdmittedMs = performance.now();

  constructor(
    readonly url: string,
    readonly area: string,
    private readonly keyed: boolean,
  ) {}

  async run(stop: AbortSignal, giveUp: AbortSignal): Promise<void> {
    for (let number = 0; number < MOST_REQUESTS && !stop.aborted; number++) {
      while (!(await this.send(number)) && this.keyed && !giveUp.aborted);
    }
  }

  /** Viewers who are gone, or are not served as they were told. */
  async countLost(): Promise<number> {
    const client = new Client(this.url);
    const all = [...this.promised];
    let lost = 0;
    while (all.length > 0) {
      const checks = all.splice(0, 50).map(async ([id, streams]) => {
        const { body } = await client.get(`/v1/requests/${id}`);
        if (JSON.stringify(body.streams) !== streams) lost++;
      });
      await Promise.all(checks);
    }
    return lost;
  }

  private async send(number: number): Promise<boolean> {
    const key = { 'idempotency-key': `${this.url} ${this.area} ${number}` };
    const answer = await fetch(`${this.url}/v1/requests`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(this.keyed && key) },
      body: JSON.stringify({ video: `v${1 + (number % 37)}`, area: this.area }),
      signal: AbortSignal.timeout(REQUEST_MS),
    })
      .then(
        (response) => response.json() as Promise<{ id?: string; streams?: unknown; code?: string }>,
      )
      .catch((error: Error & { cause?: { code?: string } }) => ({
        id: undefined,
        streams: undefined,
        code: error.cause?.code,
      }));
    if (answer.id) {
      this.promised.set(answer.id, JSON.stringify(answer.streams));
      this.lastAdmittedMs = performance.now();
    } else if (!this.keyed && answer.code !== 'unavailable' && answer.code !== 'ECONNREFUSED') {
      this.unsure++;
    }
    await sleep(PAUSE_MS);
    return answer.id !== undefined;
  }
}

/** Reports how long a process has said that it is ready, without a break, while an area took no request from it. */
export async function watchReadiness(
  url: string,
  requesters: Requester[],
  stop: AbortSignal,
  report: (seconds: number) => void,
): Promise<void> {
  let readySinceMs = Infinity;
  while (!stop.aborted) {
    const ready = await fetch(`${url}/readyz`, { signal: AbortSignal.timeout(PROBE_MS) })
      .then(async (response) => (await response.text(), response.ok))
      .catch(() => false);
    const now = performance.now();
    readySinceMs = ready ? Math.min(readySinceMs, now) : Infinity;
    const servedMs = Math.min(...requesters.map(({ lastAdmittedMs }) => lastAdmittedMs));
    report((now - Math.max(readySinceMs, servedMs)) / 1000);
    await sleep(100);
  }
}
