import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Problem } from '../../core/answer';
import { AccessGuard } from './access.guard';
import { DrainGuard } from './drain.guard';
import { readJsonBody } from './json-body';
import { RouteTable } from './route-table';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

/** Nest takes a path with an empty parameter, such as `/v1/videos/`, for an unknown one. */
function reachesNoHandler(request: FastifyRequest): boolean {
  if (request.is404) return true;
  const params = request.params as Record<string, string>;
  for (const name in params) if (params[name] === '') return true;
  return false;
}

/** Nest runs no guard before a 404. This gives such a request the guards' refusals first. */
@Injectable()
export class UnroutedRequests implements OnModuleInit {
  constructor(
    private readonly http: HttpAdapterHost<FastifyAdapter>,
    private readonly routes: RouteTable,
    private readonly access: AccessGuard,
    private readonly drain: DrainGuard,
  ) {}

  onModuleInit(): void {
    this.http.httpAdapter.setOnRequestHook(
      (request: FastifyRequest, reply: FastifyReply, done: (error?: Error) => void) => {
        if (reachesNoHandler(request)) this.check(request, reply).then(() => done(), done);
        else done();
      },
    );
  }

  private async check(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const route = this.routes.find(request.method, request.routeOptions.url);
    if (route) this.access.check(request, route.permission);
    else this.checkMethod(request, reply);
    await readJsonBody(request);
    this.drain.check(reply);
  }

  private checkMethod({ url, server }: FastifyRequest, reply: FastifyReply): void {
    const allowed = METHODS.filter((method) => {
      const found = server.findRoute({ method, url });
      return found && !Object.values(found.params).includes('');
    });
    if (allowed.length === 0) return;
    reply.header('allow', allowed.join(', '));
    throw new Problem('method-not-allowed', `this path takes ${allowed.join(', ')}`);
  }
}
