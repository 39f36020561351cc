import type { Socket } from 'node:net';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { problem } from '../core/answer';
import { LIMITS } from '../core/limits';
import { leaveBodiesUnread } from './json-body';
import { HttpResult, sendAnswer } from './results';

const REQUEST_TIMEOUT_MS = 30_000;
const BAD_URL = problem('invalid-input', 'the path is not a valid URL; percent-encode each id');

function refuseConnection({ code }: { code?: string }, socket: Socket): void {
  const { status, body } =
    code === 'ERR_HTTP_REQUEST_TIMEOUT'
      ? problem('timeout', `a request must arrive within ${REQUEST_TIMEOUT_MS / 1000} s`)
      : problem('invalid-input', 'this is not valid HTTP, or its headers are too large');
  const head = `HTTP/1.1 ${status} \r\nContent-Type: application/problem+json\r\nContent-Length: ${body.length}`;
  if (socket.writable) socket.write(`${head}\r\nConnection: close\r\n\r\n${body}`);
  socket.destroy();
}

/** Fastify with the controller's limits, and with problem documents for what never reaches a route. */
export class HttpAdapter extends FastifyAdapter {
  constructor() {
    super({
      requestTimeout: REQUEST_TIMEOUT_MS,
      routerOptions: { maxParamLength: 8192 },
      skipMiddie: true,
      clientErrorHandler: refuseConnection,
      frameworkErrors: (_error: Error, _request: unknown, reply: unknown) =>
        sendAnswer(reply as FastifyReply, BAD_URL),
    });
    const fastify: FastifyInstance = this.getInstance();
    fastify.server.maxConnections = LIMITS.connections;
    leaveBodiesUnread(fastify);
  }

  /** Nest passes each handler's value through here. An interceptor would cost an Observable a request. */
  override reply(reply: FastifyReply, value: unknown, status?: number): FastifyReply {
    if (!(value instanceof HttpResult)) return super.reply(reply, value, status);
    value.sendTo(reply);
    return reply;
  }
}
