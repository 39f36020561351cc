import type { Redis } from 'ioredis';
import { type Endpoint, type RedisAddress, redisPlace } from '../../../core/redis-url';
import { StoreError, UNREACHABLE, UnusableStoreError, WritesRefusedError } from '../store-errors';
import { newClient } from './client';
import { explained, explainedHandshake } from './failures';
import { Sentinels } from './sentinels';

/** Under Redis's shortest idle `timeout`, which is a second. */
const CHECK_MS = 250;
const SILENCE_MS = 2000;
/** A generous bound on the time to send, copy and flush a large write, such as a big catalogue's plan. */
const MS_PER_BYTE = 1e-4;
/** A small write may fit where a large one did not, so a refusal stands for a while. */
const REFUSAL_MS = 1000;

/** Connections to one Redis that stand or fall together. Each is watched from its first moment. */
export class RedisConnections {
  readonly place: string;
  /** Resolves with the cause when one of them fails. All are then closed, which ends every wait. */
  readonly broken: Promise<Error>;
  private readonly clients: Redis[] = [];
  private readonly timers: NodeJS.Timeout[] = [];
  private onBroken: (error: Error) => void = () => undefined;
  private cause?: Error;
  private lastRefusal?: { error: WritesRefusedError; untilMs: number };
  private bytesUnderWay = 0;

  private constructor(
    private readonly address: RedisAddress,
    private readonly endpoint: Endpoint,
    private readonly sentinels?: Sentinels,
  ) {
    this.place = redisPlace(address);
    this.broken = new Promise((resolve) => (this.onBroken = resolve));
  }

  static async to(address: RedisAddress): Promise<RedisConnections> {
    if (address.primaryName === undefined)
      return new RedisConnections(address, address.endpoints[0]);
    const sentinels = new Sentinels(address);
    const primary = await sentinels.primary().catch((error: Error) => {
      sentinels.close();
      throw error;
    });
    const connections = new RedisConnections(address, primary, sentinels);
    sentinels.watch(primary, (error) => connections.fail(error));
    return connections;
  }

  /** A write that Redis turned away a moment ago, for want of memory. */
  get refusal(): WritesRefusedError | undefined {
    const { error, untilMs = 0 } = this.lastRefusal ?? {};
    return untilMs > performance.now() ? error : undefined;
  }

  async open(purpose: string): Promise<Redis> {
    if (this.cause) throw this.cause;
    let explain = explainedHandshake;
    const onError = (error: Error): void => this.fail(explain(error, this.place));
    const client = newClient(this.endpoint, this.address, this.address, purpose)
      .on('error', onError)
      .on('close', () => onError(new Error(`the ${purpose} connection closed`)))
      .on('ready', () => (explain = explained));
    this.clients.push(client);
    this.watch(client, purpose);
    await Promise.race([client.connect().catch(onError), this.broken]);
    if (this.cause) throw this.cause;
    return client;
  }

  /** Waits for a command that sends so many bytes, and names the cause if it fails. */
  async ask<T>(answer: Promise<T>, bytes = 0): Promise<T> {
    this.bytesUnderWay += bytes;
    try {
      return await answer;
    } catch (error) {
      throw this.judge(error as Error);
    } finally {
      this.bytesUnderWay -= bytes;
    }
  }

  /** Acts on what an error says of Redis as a whole, and gives it back with its cause named. */
  judge(raw: Error): Error {
    if (this.cause) return this.cause;
    const error = explained(raw, this.place);
    if (error instanceof WritesRefusedError)
      this.lastRefusal = { error, untilMs: performance.now() + REFUSAL_MS };
    else if (error instanceof StoreError || error instanceof UnusableStoreError) this.fail(error);
    return error;
  }

  close(): void {
    this.cause ??= new StoreError(UNREACHABLE, 'the controller closed its connections');
    this.timers.forEach(clearInterval);
    this.sentinels?.close();
    for (const client of this.clients.splice(0)) client.disconnect();
  }

  private fail(error: Error): void {
    if (this.cause) return;
    this.cause = error;
    this.onBroken(error);
    this.close();
  }

  /** Silence is counted in checks, not read from a clock, so that a stall here is not blamed on Redis. */
  private watch(client: Redis, purpose: string): void {
    let [bytesRead, silentMs, mostUnderWay, pinging] = [0, 0, 0, false];
    const ping = (): void => {
      pinging = true;
      client
        .ping()
        .catch((error: Error) => this.judge(error))
        .finally(() => (pinging = false));
    };
    const check = (): void => {
      const read = client.stream?.bytesRead ?? 0;
      if (read > bytesRead) [bytesRead, silentMs, mostUnderWay] = [read, 0, 0];
      if (!pinging && client.status === 'ready') ping();
      mostUnderWay = Math.max(mostUnderWay, this.bytesUnderWay);
      if ((silentMs += CHECK_MS) > SILENCE_MS + MS_PER_BYTE * mostUnderWay)
        this.fail(new StoreError('Redis does not answer', `the ${purpose} connection is silent`));
    };
    this.timers.push(setInterval(check, CHECK_MS));
  }
}
