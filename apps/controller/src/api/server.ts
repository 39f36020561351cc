import 'reflect-metadata';
import type { Socket } from 'node:net';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance } from 'fastify';
import { problem } from '../core/answer';
import { LIMITS } from '../core/limits';
import { Runtime } from '../store/store-connector';
import { Access } from './access';
import { AreasController } from './areas.controller';
import { HealthController } from './health.controller';
import { type Reply, send } from './http';
import { leaveBodiesUnread, readJsonBody } from './json-body';
import { mountPages } from './pages';
import { ProblemFilter } from './problem-filter';
import { RequestsController } from './requests.controller';
import { StatusController } from './status.controller';
import { VideosController } from './videos.controller';

const REQUEST_TIMEOUT_MS = 30_000;
const DRAINING = problem(
  'unavailable',
  'the server is shutting down, and nothing was changed; send the request again',
);

@Module({})
class ControllerModule {}

function refuseConnection({ code }: { code?: string }, socket: Socket): void {
  const { status, body } =
    code === 'ERR_HTTP_REQUEST_TIMEOUT'
      ? problem('timeout', `a request must arrive within ${REQUEST_TIMEOUT_MS / 1000} s`)
      : problem('invalid-input', 'this is not valid HTTP, or its headers are too large');
  const head = `HTTP/1.1 ${status} \r\nContent-Type: application/problem+json\r\nContent-Length: ${body.length}`;
  if (socket.writable) socket.write(`${head}\r\nConnection: close\r\n\r\n${body}`);
  socket.destroy();
}

function addHooks(server: FastifyInstance, runtime: Runtime): void {
  const { config, metrics } = runtime.services;
  const access = new Access(config.tokens);
  leaveBodiesUnread(server);
  server.addHook('onRequest', (request, reply, done) => {
    const route = request.routeOptions.url ?? '';
    const denial = access.refusal(request.method, route, request.headers, request.socket);
    if (denial) return send(reply, denial);
    readJsonBody(request, (refusal) => {
      if (refusal) send(reply, refusal);
      else if (runtime.draining && route.startsWith('/v1/'))
        send(reply.header('connection', 'close'), DRAINING);
      else done();
    });
  });
  server.addHook('onResponse', ({ method, routeOptions: { url } }, reply, done) => {
    metrics.countAnswer(url ?? '(none)', url === undefined ? '(any)' : method, reply.statusCode);
    done();
  });
}

export async function createServer(runtime: Runtime): Promise<NestFastifyApplication> {
  const { config, log } = runtime.services;
  const adapter = new FastifyAdapter({
    requestTimeout: REQUEST_TIMEOUT_MS,
    routerOptions: { maxParamLength: 8192 },
    skipMiddie: true,
    clientErrorHandler: refuseConnection,
    frameworkErrors: (_error: Error, _request: unknown, reply: unknown) =>
      send(
        reply as Reply,
        problem('invalid-input', 'the path is not a valid URL; percent-encode each id'),
      ),
  });
  const server: FastifyInstance = adapter.getInstance();
  server.server.maxConnections = LIMITS.connections;
  addHooks(server, runtime);
  const servesApi = config.role !== 'worker';
  if (servesApi) mountPages(server);
  const api = [RequestsController, VideosController, AreasController, StatusController];
  const app = await NestFactory.create<NestFastifyApplication>(
    {
      module: ControllerModule,
      controllers: [HealthController, ...(servesApi ? api : [])],
      providers: [{ provide: Runtime, useValue: runtime }],
    },
    adapter,
    { logger: false, bodyParser: false, abortOnError: false },
  );
  return app.useGlobalFilters(new ProblemFilter(log)).init();
}
