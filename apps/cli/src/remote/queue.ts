import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { Redis } from 'ioredis';
import type { PlainTask } from '@cellcast/sweep';
import { VERSION } from '../../../controller/src/core/version';

/** Apart from a controller's keys, which a restore replaces. */
export const PREFIX = 'cellcast-sweep';
/** How long finished points and input files stay in Redis. */
export const KEPT_SECONDS = 7 * 86400;

const LIBRARIES = join(__dirname, '../../../../libs');
const ROLL = `${PREFIX}:roll`;
export const ROLL_CALL_MS = 2000;
const ABSENT_MS = 5 * ROLL_CALL_MS;

export interface SweepJob {
  task: PlainTask;
  /** The hash of the list of its input files. */
  inputs: string;
}

/** A sweep or a worker that is on this Redis now. */
export interface Participant {
  role: 'sweep' | 'worker';
  name: string;
  version: string;
}

export function participant(role: Participant['role'], name?: string): Participant {
  return { role, name: name ?? `${hostname()}:${process.pid}`, version: buildVersion() };
}

export function hashOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}

/** The package's version and a hash of its code, since two builds of one version may differ in a result. */
function buildVersion(): string {
  const files = readdirSync(LIBRARIES, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.js'),
  );
  const hashes = files.map((file) => hashOf(readFileSync(join(LIBRARIES, file))));
  return `${VERSION}+${hashOf(hashes.sort().join()).slice(0, 12)}`;
}

/** Each version has a queue of its own, so no worker can take another's task. */
export function queueName(version: string): string {
  return `tasks-${version.replace(/\W/g, '-')}`;
}

/** Says that `self` is here, by Redis's clock, and answers with all who are. */
export async function callRoll(redis: Redis, self: Participant): Promise<Participant[]> {
  const now = 1000 * Number((await redis.time())[0]);
  await redis.zadd(ROLL, now, JSON.stringify(self));
  await redis.zremrangebyscore(ROLL, 0, now - ABSENT_MS);
  await redis.expire(ROLL, KEPT_SECONDS);
  return (await redis.zrangebyscore(ROLL, 0, '+inf')).map(
    (entry) => JSON.parse(entry) as Participant,
  );
}
