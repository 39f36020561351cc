import type { Socket } from 'node:net';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { problem } from '../../core/answer';
import { LIMITS } from '../../core/limits';
import { leaveBodiesUnread } from './json-body';
import { FastifyAdapter } from './nest-fastify';
import { isUnchanged, preconditionsOf } from './preconditions';
import { HttpResult, sendAnswer } from './results';

const TIMEOUT_CHECK_MS = 500;
const BAD_URL = problem('invalid-input', 'the path is not a valid URL; percent-encode each id');

function refuseConnection({ code }: { code?: string }, socket: Socket): void {
  const { status, body } =
    code === 'ERR_HTTP_REQUEST_TIMEOUT'
      ? problem('timeout', `a request must arrive within ${LIMITS.requestMs / 1000} s`)
      : problem('invalid-input', 'this is not valid HTTP, or its headers are too large');
  const head = `HTTP/1.1 ${status} \r\nContent-Type: application/problem+json\r\nContent-Length: ${body.length}`;
  if (socket.writable) socket.write(`${head}\r\nConnection: close\r\n\r\n${body}`);
  socket.destroy();
}

/** Checks a GET's preconditions against what it would get. A refusal is sent whatever they are. */
function answersNotModified(reply: FastifyReply, value: unknown): boolean {
  const { method, headers } = reply.request;
  const given = (method === 'GET' || method === 'HEAD') && preconditionsOf(headers);
  const result = value instanceof HttpResult ? value : undefined;
  if (!given || result?.isRefusal || !isUnchanged(given, { etag: result?.etag })) return false;
  if (result?.etag) reply.header('etag', result.etag);
  void reply.code(304).send();
  return true;
}

/** Fastify with the controller's limits, and with problem documents for what never reaches a route. */
export class HttpAdapter extends FastifyAdapter {
  constructor() {
    super({
      requestTimeout: LIMITS.requestMs,
      // Node waits for the longer of its two limits, and by default looks only every 30 s.
      http: { headersTimeout: LIMITS.requestMs, connectionsCheckingInterval: TIMEOUT_CHECK_MS },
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
    if (answersNotModified(reply, value)) return reply;
    if (!(value instanceof HttpResult)) return super.reply(reply, value, status);
    value.sendTo(reply);
    return reply;
  }
}
