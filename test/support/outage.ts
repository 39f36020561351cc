import { canMakeDisks } from '../../bench/support/small-disk';
import { skipping } from './cli';
import { type Client, type Server, until } from './server';

/** The time in which a controller must serve again, or say why it cannot. */
export const WITHIN_MS = 10_000;

export const view = (server: Client, area?: string, headers?: Record<string, string>) =>
  server.post('/v1/requests', { video: 'v1', area }, headers);

/** Answers with the new viewer. */
export function servesAgain(server: Client, area?: string) {
  return until(async () => {
    const { status, body } = await view(server, area);
    return status === 201 && (await server.isReady()) && body;
  }, WITHIN_MS);
}

export function logs(server: Server, text: RegExp) {
  return until(() => text.test(server.process.stderr), WITHIN_MS);
}

/** The reason is in /readyz, in the log, and in the refusal of a request. */
export async function saysWhy(server: Server, reason: RegExp) {
  await until(async () => reason.test((await server.get('/readyz')).body.detail), WITHIN_MS);
  await logs(server, reason);
  expect((await view(server)).body).toMatchObject({
    status: 503,
    code: 'unavailable',
    detail: expect.stringMatching(reason),
  });
}

/** `describe` for tests that fill a file system of their own. */
export const describeWithDisks = () =>
  canMakeDisks() ? describe : skipping('this user may not mount a tmpfs in a namespace');
