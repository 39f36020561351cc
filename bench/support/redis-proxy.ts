import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export const PURPOSES = ['commands', 'jobs', 'subscriber'] as const;

interface Link {
  sockets: Socket[];
  /** From the name that the controller gives the connection. */
  purpose?: string;
  silent: boolean;
}

/** Stands on loopback between controllers and a Redis, for the network and for a name that moves. */
export class RedisProxy {
  url = '';
  /** While set, a connection goes silent when its client sends this. */
  silentOn?: RegExp;
  private readonly links = new Set<Link>();
  private readonly server = createServer({ noDelay: true }, (client) => this.join(client)).unref();

  /** `port` is where new connections go. */
  constructor(public port: number) {}

  async start(): Promise<this> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `redis://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  /** The connections stay open, and carry nothing ever again. */
  silence(purpose?: string): void {
    for (const link of this.linksFor(purpose)) link.silent = true;
  }

  cut(purpose?: string): void {
    for (const { sockets } of this.linksFor(purpose)) sockets.forEach((one) => one.destroy());
  }

  close(): void {
    this.cut();
    this.server.close();
  }

  private linksFor(purpose?: string): Link[] {
    return [...this.links].filter((link) => purpose === undefined || link.purpose === purpose);
  }

  private join(client: Socket): void {
    const redis = connect({ host: '127.0.0.1', port: this.port, noDelay: true });
    const link: Link = { sockets: [client, redis], silent: false };
    this.links.add(link);
    client.on('data', (bytes) => {
      link.purpose ??= /cellcast-(\w+)/.exec(String(bytes))?.[1];
      link.silent ||= this.silentOn?.test(String(bytes)) ?? false;
      if (!link.silent) redis.write(bytes);
    });
    redis.on('data', (bytes) => link.silent || client.write(bytes));
    client.on('close', () => (this.links.delete(link), redis.destroy()));
    redis.on('close', () => link.silent || client.end());
    for (const socket of link.sockets) socket.on('error', () => socket.destroy());
  }
}
