import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { Child, freePort, until } from './servers';

async function callRedis(port: number, name: string, ...args: string[]): Promise<unknown> {
  const client = new Redis(port, '127.0.0.1', {
    retryStrategy: () => null,
    enableReadyCheck: false,
  });
  return client.call(name, args).finally(() => client.disconnect());
}

export class RedisServer extends Child {
  readonly url: string;
  readonly folder: string;

  /** Append-only and flushed at every write, unless `args` say otherwise. */
  constructor(
    readonly port: number,
    private readonly args: string[] = [],
    parent = tmpdir(),
  ) {
    super();
    this.folder = mkdtempSync(join(parent, 'cellcast-redis-'));
    this.url = `redis://127.0.0.1:${port}`;
  }

  /** After `crash`, it starts on the same port with the same data. */
  async start(): Promise<this> {
    const place = ['--bind', '127.0.0.1', '--port', String(this.port), '--dir', this.folder];
    const durable = ['--save', '', '--appendonly', 'yes', '--appendfsync', 'always'];
    await this.launch('redis-server', [...place, ...durable, ...this.args], /Ready to accept/);
    return this;
  }

  /** Runs one command on a connection of its own. */
  call(...[name, ...args]: string[]): Promise<unknown> {
    return callRedis(this.port, name, ...args);
  }

  /** Whether INFO has each of these lines. */
  async says(...lines: string[]): Promise<boolean> {
    // A Sentinel cuts off a server's clients when it changes that server's role.
    const info = String(await this.call('info').catch(() => this.call('info'))).split('\r\n');
    return lines.every((line) => info.includes(line));
  }

  async follow(primary: RedisServer): Promise<void> {
    for (const each of [this, primary])
      await each.call('config', 'set', 'repl-diskless-sync-delay', '0');
    await this.call('replicaof', '127.0.0.1', String(primary.port));
    await this.untilInStep();
  }

  /** A replica that has just been filled has no whole file of its own yet. */
  async untilInStep(): Promise<void> {
    const settled = ['aof_rewrite_in_progress:0', 'aof_rewrite_scheduled:0'];
    await until(() => this.says('master_link_status:up', ...settled));
  }

  /** Swaps roles with its replica, loses nothing, and leaves its clients connected. */
  async failOverTo(replica: RedisServer): Promise<void> {
    await replica.untilInStep();
    await until(async () => /state=online/.test(String(await this.call('info', 'replication'))));
    await this.call('failover');
    await until(() => this.says('role:slave', 'master_failover_state:no-failover'));
  }

  /** Makes a save of its RDB file fail. Answers with the way to clear that. */
  async failToSave(): Promise<() => Promise<void>> {
    const file = join(this.folder, 'dump.rdb');
    rmSync(file, { force: true });
    mkdirSync(file);
    await this.call('config', 'set', 'save', '3600 1000000');
    await this.call('bgsave', 'schedule');
    await until(() => this.says('rdb_last_bgsave_status:err'));
    return async () => {
      await this.call('config', 'set', 'save', '');
      await until(() => this.says('rdb_bgsave_in_progress:0'));
      rmSync(file, { recursive: true });
      await this.call('save');
    };
  }

  async crash(): Promise<void> {
    await super.stop('SIGKILL');
  }

  override async stop(): Promise<null> {
    await this.crash();
    rmSync(this.folder, { recursive: true, force: true });
    return null;
  }
}

export async function redis(args: string[] = []): Promise<RedisServer> {
  return new RedisServer(await freePort(), args).start();
}

export class SentinelServer extends Child {
  port = 0;

  /** Watches the primary under the name `main`, and fails over on its own word. */
  async start(primary: RedisServer, settings: string[] = [], host = '127.0.0.1'): Promise<this> {
    this.port = await freePort();
    const file = join(primary.folder, `sentinel-${this.port}.conf`);
    const lines = [
      'bind 127.0.0.1',
      `port ${this.port}`,
      ...settings,
      `sentinel monitor main ${host} ${primary.port} 1`,
      'sentinel down-after-milliseconds main 1000',
      'sentinel failover-timeout main 3000',
    ];
    writeFileSync(file, lines.join('\n'));
    await this.launch('redis-server', [file, '--sentinel'], /\+monitor/);
    return this;
  }

  call(...args: string[]): Promise<unknown> {
    return callRedis(this.port, 'sentinel', ...args);
  }
}
