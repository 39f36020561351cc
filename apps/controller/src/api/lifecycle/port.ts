import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import { InputError } from '@cellcast/kit';
import type { Config } from '../../core/config';
import { CONFIG } from '../../core/core.module';
import { waitUntil } from './wait-until';

const LAST_ANSWERS_MS = 1000;
const LISTEN_BACKLOG = 4096;

const LISTEN_FIXES: Record<string, string | undefined> = {
  EADDRINUSE:
    'another program has the port; choose another with --port, or any free one with --port 0',
  EACCES: 'this user may not use the port; choose one above 1023 with --port',
};

export interface ListeningAddress {
  url: string;
  port: number;
}

/** The socket on which the process takes HTTP. */
@Injectable()
export class HttpPort {
  constructor(
    private readonly http: HttpAdapterHost<FastifyAdapter>,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  private get server(): Server {
    return this.http.httpAdapter.getHttpServer();
  }

  get address(): ListeningAddress {
    const { address, port } = this.server.address() as AddressInfo;
    return { url: `http://${address.includes(':') ? `[${address}]` : address}:${port}`, port };
  }

  async open(): Promise<void> {
    await this.http.httpAdapter.getInstance().ready();
    const { server } = this;
    const { host, port, anyPort } = this.config;
    try {
      await once(server.listen({ host, port, backlog: LISTEN_BACKLOG }), 'listening');
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (anyPort && code === 'EADDRINUSE')
        return void (await once(server.listen({ host, port: 0 }), 'listening'));
      const fix =
        LISTEN_FIXES[code] ?? `it is not an address of this machine (${code}); check --host`;
      throw new InputError(`cannot listen on ${host}, port ${port}: ${fix}`);
    }
  }

  /** Gives the last answers a moment to go out, then cuts off whoever is left. */
  async close(): Promise<void> {
    const { server } = this;
    if (!server.listening) return;
    let closed = false;
    server.close(() => (closed = true));
    await waitUntil(() => (server.closeIdleConnections(), closed), LAST_ANSWERS_MS);
    server.closeAllConnections();
  }
}
