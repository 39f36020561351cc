import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { withDeadline } from '../../../core/deadline';
import {
  type Endpoint,
  endpointText,
  type RedisAddress,
  redisPlace,
} from '../../../core/redis-url';
import { StoreError, UNREACHABLE, UnusableStoreError } from '../store-errors';
import { newClient } from './client';
import { explained } from './failures';

const ANSWER_MS = 1000;
const ASK_EVERY_MS = 200;

/** Where one Sentinel takes the primary to be. Each failover has a higher epoch. */
interface Opinion extends Endpoint {
  epoch: number;
}

/**
 * Finds the primary and notices when it moves. ioredis would do so for each connection apart, so that
 * they could end on different servers, and it believes the first Sentinel, however stale.
 */
export class Sentinels {
  private readonly clients = new Map<Endpoint, Redis>();
  private closed = false;

  constructor(private readonly address: RedisAddress) {}

  async primary(): Promise<Opinion> {
    const answers = await Promise.all(this.address.endpoints.map((one) => this.ask(one)));
    const opinions = answers.filter((answer): answer is Opinion => !(answer instanceof Error));
    if (opinions.length === 0) throw this.failureOf(answers as Error[]);
    return opinions.reduce((best, other) => (other.epoch > best.epoch ? other : best));
  }

  /** After a planned failover the old primary goes on taking writes for seconds, and they are lost. */
  watch(primary: Opinion, onMove: (error: Error) => void): void {
    const follow = async (sentinel: Endpoint): Promise<void> => {
      let before: string | undefined;
      while (!this.closed) {
        const now = await this.ask(sentinel);
        // A Sentinel that is down is no outage, as long as the primary answers.
        if (now instanceof Error) await sleep(ANSWER_MS, undefined, { ref: false });
        else {
          // Two Sentinels may have different names for one server, so a difference alone is no move.
          const place = endpointText(now);
          const isNews = now.epoch > primary.epoch || place !== (before ??= place);
          if (isNews && place !== endpointText(primary))
            return onMove(new StoreError('Redis has a new primary', `at ${place}`));
        }
        await sleep(ASK_EVERY_MS, undefined, { ref: false });
      }
    };
    for (const sentinel of this.address.endpoints) void follow(sentinel);
  }

  close(): void {
    this.closed = true;
    for (const sentinel of this.address.endpoints) this.hangUp(sentinel);
  }

  private async ask(sentinel: Endpoint): Promise<Opinion | Error> {
    const asked = this.opinionOf(sentinel).catch((error: Error) => error);
    const answer = await withDeadline(asked, ANSWER_MS, () => new Error('it does not answer'));
    if (answer instanceof Error) this.hangUp(sentinel);
    return answer;
  }

  private async opinionOf(sentinel: Endpoint): Promise<Opinion> {
    const name = this.address.primaryName as string;
    const client = await this.clientFor(sentinel);
    // The state's own address changes only when a failover has ended, so the other is asked for too.
    const [state, [host, port]] = (await Promise.all([
      client.call('SENTINEL', 'MASTER', name),
      client.call('SENTINEL', 'GET-MASTER-ADDR-BY-NAME', name),
    ])) as string[][];
    return { host, port: Number(port), epoch: Number(state[state.indexOf('config-epoch') + 1]) };
  }

  private async clientFor(sentinel: Endpoint): Promise<Redis> {
    const known = this.clients.get(sentinel);
    if (known) return known;
    const { sentinelUsername: username, sentinelPassword: password } = this.address.parameters;
    const client = newClient(sentinel, this.address, { username, password }, 'sentinel');
    this.clients.set(sentinel, client);
    // The error that `connect` gives says only that the connection closed.
    const failed = new Promise<Error>((resolve) => client.on('error', resolve));
    await client.connect().catch(async (error: Error) => {
      throw await Promise.race([failed, error]);
    });
    return client;
  }

  private hangUp(sentinel: Endpoint): void {
    this.clients.get(sentinel)?.disconnect();
    this.clients.delete(sentinel);
  }

  private failureOf(errors: Error[]): Error {
    const { endpoints } = this.address;
    const allSay = (text: RegExp): boolean => errors.every(({ message }) => text.test(message));
    const unusable = (reason: string, fix: string): Error =>
      new UnusableStoreError(reason, `${redisPlace(this.address)}: ${reason}; ${fix}`);
    if (allSay(/WRONGPASS|NOAUTH/))
      return unusable('the Sentinels refused the password', 'put it in ?sentinelPassword=');
    if (allSay(/unknown command/))
      return unusable('the Redis URL names no Sentinel', 'use redis:// for a single Redis');
    const detail = errors.map(({ message }, i) => `${endpointText(endpoints[i])}: ${message}`);
    const { reason } = explained(errors[0], '') as Partial<StoreError>;
    if (reason && reason !== UNREACHABLE)
      return new StoreError(`at a Sentinel, ${reason}`, detail.join('; '));
    return new StoreError(
      errors.some(({ message }) => /No such master/.test(message))
        ? "the Sentinels know no primary of the Redis URL's name"
        : 'no Sentinel can be reached',
      detail.join('; '),
    );
  }
}
