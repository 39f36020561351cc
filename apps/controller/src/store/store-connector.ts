import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { isInputError } from '@cellcast/kit';
import { Problem } from '../core/answer';
import { type Backend, OlderWorkerError } from '../backend/backend';
import type { Config } from '../core/config';
import type { Network } from '../network/network';
import { Session } from './store-connection';
import type { Services } from '../writer/context';

const RECONNECT_MS = 250;
const POLL_MS = 10;

/** Each store's libraries are loaded only if it is used. */
async function openBackend(config: Config): Promise<Backend> {
  if (config.redisUrl)
    return (await import('../backend/redis/open')).openRedis(config.redisUrl, config);
  const { openEmbedded } = await import('../backend/embedded/open');
  if (config.dataDir) return openEmbedded(config.dataDir, config);
  const directory = mkdtempSync(join(tmpdir(), 'cellcast-store-'));
  const remove = (): void => rmSync(directory, { recursive: true, force: true });
  const backend = await openEmbedded(directory, config);
  // Open files outlive their names, so even a killed server leaves nothing behind.
  if (process.platform !== 'win32') remove();
  return { ...backend, close: () => backend.close().then(remove) };
}

function troubleOf(failure: Error | undefined): string {
  if (failure instanceof OlderWorkerError) return failure.message;
  return isInputError(failure) ? 'the store cannot be used' : 'the store cannot be reached';
}

/** Keeps the process connected to its store, through outages, until it is stopped. */
export class Runtime {
  /** Set first in a shutdown, so that load balancers and clients turn away. */
  draining = false;
  current?: Session;
  private failure?: Error;
  private stopping = false;

  constructor(
    readonly services: Services,
    private readonly first: Network,
  ) {}

  /** Throws a 503 while there is no store. */
  get session(): Session {
    if (this.current) return this.current;
    this.services.metrics.rejected.inc({ reason: 'unavailable' });
    throw new Problem(
      'unavailable',
      'the store cannot be reached, and nothing was changed; send the request again after a pause',
    );
  }

  get obstacle(): string | undefined {
    if (this.draining) return 'the server is shutting down';
    return this.current ? this.current.obstacle : troubleOf(this.failure);
  }

  /** Resolves when the process is ready or has only others to wait for; rejects if it can never be. */
  async start(): Promise<void> {
    const { role, redisUrl } = this.services.config;
    void this.run();
    while (this.obstacle !== undefined && !this.draining && !(role === 'api' && this.current)) {
      const [unopened] = this.current?.coordinator?.failures.values() ?? [];
      const failure = this.failure ?? unopened?.error;
      if (failure && (isInputError(failure) || !redisUrl)) throw failure;
      if (failure) return;
      await sleep(POLL_MS);
    }
  }

  async stop(): Promise<void> {
    this.draining = this.stopping = true;
    const session = this.current;
    await session?.drain();
    this.current = undefined;
    await session?.close();
  }

  private async run(): Promise<void> {
    const { log, config } = this.services;
    while (!this.stopping) {
      const failure = await this.connectUntilLost().catch((error: Error) => error);
      if (this.stopping) return;
      if (failure.message !== this.failure?.message && !(isInputError(failure) && !this.failure)) {
        const store = config.redisUrl ? new URL(config.redisUrl).host : config.dataDir;
        log.error({ store, cause: failure.message }, `${troubleOf(failure)}; trying again`);
      }
      this.failure = failure;
      await sleep(RECONNECT_MS);
    }
  }

  private async connectUntilLost(): Promise<Error> {
    const { log, config } = this.services;
    const backend = await openBackend(config);
    const session = await Session.open(backend, this.first, this.services).catch(async (error) => {
      await backend.close();
      throw error;
    });
    if (this.stopping) {
      await session.close();
      return new Error('stopped');
    }
    for (const warning of backend.warnings) log.warn(warning);
    if (
      !isDeepStrictEqual(
        session.directory.scenario,
        JSON.parse(JSON.stringify(this.first.scenario)),
      )
    ) {
      log.warn(
        'the store was begun with another scenario and goes on as it was; change it through the API, or use an empty store',
      );
    }
    if (this.failure) log.info('the store is back');
    this.failure = undefined;
    this.current = session;
    const cause = await session.lost;
    if (this.current === session) {
      this.current = undefined;
      await session.close();
    }
    return cause;
  }
}
