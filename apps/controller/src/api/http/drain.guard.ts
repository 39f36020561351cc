import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Problem } from '../../core/answer';
import { Readiness } from '../lifecycle/readiness';
import { replyOf } from './execution-context';

/** Turns API calls away during a shutdown. Probes, metrics and pages go on. */
@Injectable()
export class DrainGuard implements CanActivate {
  constructor(private readonly readiness: Readiness) {}

  canActivate(context: ExecutionContext): true {
    this.check(replyOf(context));
    return true;
  }

  check(reply: FastifyReply): void {
    if (!this.readiness.isLeaving) return;
    // A client's next connection then goes to a process that stays.
    reply.header('connection', 'close');
    if (!this.readiness.isDraining || !reply.request.routeOptions.url?.startsWith('/v1/')) return;
    throw new Problem(
      'unavailable',
      'the server is shutting down, and nothing was changed; send the request again',
    );
  }
}
