import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { unescape } from 'node:querystring';
import { urlPathOf } from '@cellcast/flute';
import { InputError } from '@cellcast/kit';
import { mediaTypeOf } from '@cellcast/media';
import { LOOPBACK } from '@cellcast/sender';
import type { Receiver } from './receiver';

/** Serves a receiver's title on loopback. A request for a segment is held until the segment is whole. */
export class PlayerServer {
  private offer: (receiver: Receiver) => void = () => undefined;
  private readonly receiver = new Promise<Receiver>((resolve) => (this.offer = resolve));
  private readonly server: Server = createServer((request, response) => {
    this.answer(request, response).catch((error: Error) =>
      response.writeHead(500).end(`${error.message}\n`),
    );
  });

  /** It listens before there is a viewer, so that a port that is taken costs none. */
  static async listen(port: number): Promise<PlayerServer> {
    const player = new PlayerServer();
    try {
      await once(player.server.listen(port, LOOPBACK), 'listening');
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new InputError(
        `cannot listen on port ${port} (${code}); choose another, or any free one with --port 0`,
      );
    }
    return player;
  }

  /** Answers with the URLs to give a player. */
  serve(receiver: Receiver): string[] {
    this.offer(receiver);
    const { manifest, playlist = manifest } = receiver.index;
    const { port } = this.server.address() as AddressInfo;
    return [...new Set([manifest, playlist])].map(
      (path) => `http://${LOOPBACK}:${port}/${urlPathOf(path)}`,
    );
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  private async answer(
    { method, url = '/' }: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    // A player in a browser is a page of another origin.
    response
      .setHeader('access-control-allow-origin', '*')
      .setHeader('x-content-type-options', 'nosniff');
    if (method !== 'GET' && method !== 'HEAD')
      return void response.writeHead(405, { allow: 'GET, HEAD' }).end();
    const receiver = await this.receiver;
    const path = unescape(url.slice(1).split('?', 1)[0]);
    if (path === '')
      return void response
        .writeHead(302, { location: `/${urlPathOf(receiver.index.manifest)}` })
        .end();
    const bytes = await receiver.whenPlayable(path, () => !response.destroyed);
    if (!bytes) return void response.writeHead(404).end();
    response
      .writeHead(200, { 'content-type': mediaTypeOf(path), 'content-length': bytes.length })
      .end(bytes);
  }
}
