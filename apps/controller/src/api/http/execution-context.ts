import type { ArgumentsHost } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';

// `switchToHttp` gives the same, but makes three closures at each call.

export function requestOf(context: ArgumentsHost): FastifyRequest {
  return context.getArgByIndex(0);
}

export function replyOf(context: ArgumentsHost): FastifyReply {
  return context.getArgByIndex(1);
}
