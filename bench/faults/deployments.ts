import { join } from 'node:path';
import { PURPOSES, RedisProxy } from '../support/redis-proxy';
import { RedisServer } from '../support/redis-servers';
import { freePort, serve, type Server } from '../support/servers';
import { SmallDisk } from '../support/small-disk';

const DISK_MB = 400;

/** Injects a fault, and answers with the way to clear it. */
export type Injection = () => Promise<() => unknown>;

/** Running processes, and what can go wrong with them. */
export interface Deployment {
  /** Of the processes that serve the API. They stay the same through a restart. */
  urls: string[];
  processFaults: Record<string, Injection>;
  storeFaults: Record<string, Injection>;
  stop(): Promise<unknown>;
}

const nothing = (): void => undefined;

class ControllerProcess {
  server!: Server;
  private port?: number;

  constructor(
    private readonly name: string,
    private readonly args: string[],
  ) {}

  get faults(): Record<string, Injection> {
    const stop = (signal: NodeJS.Signals) => async () => {
      const code = await this.server.stop(signal);
      if (code) throw new Error(`${this.name} ended with ${code}: ${this.server.process.stderr}`);
      return () => this.start();
    };
    return {
      [`kill ${this.name}`]: stop('SIGKILL'),
      [`stop ${this.name}`]: stop('SIGTERM'),
      [`pause ${this.name}`]: async () => {
        this.server.process.signal('SIGSTOP');
        return () => this.server.process.signal('SIGCONT');
      },
    };
  }

  async start(): Promise<this> {
    this.port ??= await freePort();
    this.server = await serve([...this.args, '--port', String(this.port)]);
    return this;
  }
}

export async function embeddedDeployment(args: string[]): Promise<Deployment> {
  const disk = await new SmallDisk().start(DISK_MB);
  const data = ['--data', join(disk.path, 'data')];
  const only = await new ControllerProcess('the controller', [...args, ...data]).start();
  return {
    urls: [only.server.url],
    processFaults: only.faults,
    storeFaults: { 'fill the disk': async () => (disk.fill(), () => disk.makeRoom()) },
    stop: () => Promise.all([only.server, disk].map((each) => each.stop('SIGKILL'))),
  };
}

/** An API process, a worker and one that is both, behind a proxy to a primary with a replica. */
export async function redisDeployment(args: string[]): Promise<Deployment> {
  async function redisOnDisk(): Promise<{ redis: RedisServer; disk: SmallDisk }> {
    const disk = await new SmallDisk().start(DISK_MB);
    return { disk, redis: await new RedisServer(await freePort(), [], disk.path).start() };
  }
  let [primary, replica] = [await redisOnDisk(), await redisOnDisk()];
  await replica.redis.follow(primary.redis);
  const proxy = await new RedisProxy(primary.redis.port).start();
  const processes = await Promise.all(
    ['api', 'all', 'worker'].map((role) =>
      new ControllerProcess(role, [...args, '--redis', proxy.url, '--role', role]).start(),
    ),
  );
  const limitMemory = (bytes: string): Promise<unknown> =>
    primary.redis.call('config', 'set', 'maxmemory', bytes);

  const storeFaults: Record<string, Injection> = {
    'kill Redis': async () => (await primary.redis.crash(), () => primary.redis.start()),
    'pause Redis': async () => (
      primary.redis.signal('SIGSTOP'),
      () => primary.redis.signal('SIGCONT')
    ),
    'fail over': async () => {
      await primary.redis.failOverTo(replica.redis);
      [primary, replica] = [replica, primary];
      return () => (proxy.port = primary.redis.port);
    },
    'silence the network': async () => {
      proxy.silence();
      proxy.silentOn = /./;
      return () => (proxy.silentOn = undefined);
    },
    'fill the memory': async () => (await limitMemory('1'), () => limitMemory('0')),
    'fail a save': () => primary.redis.failToSave(),
    'fill the disk': async () => {
      primary.disk.fill();
      // A Redis that must flush each write exits when it cannot.
      return async () => {
        primary.disk.makeRoom();
        await primary.redis.crash();
        await primary.redis.start();
      };
    },
    'flush the scripts': async () => (await primary.redis.call('script', 'flush'), nothing),
  };
  for (const purpose of PURPOSES) {
    storeFaults[`silence ${purpose}`] = async () => (proxy.silence(purpose), nothing);
    storeFaults[`cut ${purpose}`] = async () => (proxy.cut(purpose), nothing);
  }
  return {
    urls: processes.slice(0, 2).map(({ server }) => server.url),
    processFaults: Object.assign({}, ...processes.map(({ faults }) => faults)),
    storeFaults,
    async stop() {
      proxy.close();
      await Promise.all(processes.map(({ server }) => server.stop('SIGKILL')));
      for (const { redis, disk } of [primary, replica]) await redis.stop().then(() => disk.stop());
    },
  };
}
