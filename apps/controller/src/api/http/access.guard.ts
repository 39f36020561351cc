import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { type CanActivate, type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { type Answer, Problem, problem } from '../../core/answer';
import { type Config, isLoopback } from '../../core/config';
import { CONFIG } from '../../core/core.module';
import { requestOf } from './execution-context';
import { type Permission, type TokenKind, tokensFor } from './permissions';
import { declarationOf } from './route';

const FOREIGN_HOST = problem(
  'cross-site',
  'without a token the controller answers only to localhost or 127.0.0.1; use that name, or set CELLCAST_OPERATOR_TOKEN',
);
const FOREIGN_PAGE = problem(
  'cross-site',
  "another site's page may not use this API; call it from a server or from the controller's own page",
);
const NO_TOKEN = problem(
  'unauthorized',
  'the token is missing or wrong; send the header "Authorization: Bearer TOKEN"',
);

function comesFromAnotherSite(method: string, headers: IncomingHttpHeaders): boolean {
  const site = headers['sec-fetch-site'];
  if (site !== undefined) {
    const followsLink = method === 'GET' && headers['sec-fetch-dest'] === 'document';
    return site !== 'same-origin' && site !== 'none' && !followsLink;
  }
  return (
    headers.origin !== undefined && headers.origin.replace(/^https?:\/\//, '') !== headers.host
  );
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Decides who may use a route, by the permission that its method declares. */
@Injectable()
export class AccessGuard implements CanActivate {
  private readonly digests: [TokenKind, Buffer][];
  /** A client sends the same header on each request of a connection, and hashing it is slow. */
  private readonly known = new WeakMap<object, { header: string; kind?: TokenKind }>();

  constructor(@Inject(CONFIG) { tokens }: Config) {
    this.digests = Object.entries(tokens).flatMap(([kind, token]) =>
      token === undefined ? [] : [[kind as TokenKind, digest(token)] as [TokenKind, Buffer]],
    );
  }

  canActivate(context: ExecutionContext): true {
    const route = declarationOf(context.getHandler());
    if (!route) throw new Error('the route declares no permission');
    this.check(requestOf(context), route.permission);
    return true;
  }

  check(request: FastifyRequest, permission: Permission): void {
    const refusal = this.refusal(request, permission);
    if (refusal) throw new Problem(refusal);
  }

  private refusal(
    { method, headers, socket }: FastifyRequest,
    permission: Permission,
  ): Answer | undefined {
    const allowed = tokensFor(permission);
    if (!allowed) return undefined;
    if (comesFromAnotherSite(method, headers)) return FOREIGN_PAGE;
    if (this.digests.length === 0) return this.isOwnHost(headers.host) ? undefined : FOREIGN_HOST;
    const kind = this.kindOf(headers.authorization ?? '', socket);
    if (!kind) return NO_TOKEN;
    if (allowed.includes(kind)) return undefined;
    return problem(
      'forbidden',
      `this is the ${kind} token; the route needs the ${allowed.join(' or ')} token`,
    );
  }

  /** A page can reach loopback under its own name by DNS rebinding. */
  private isOwnHost(host: string | undefined): boolean {
    return host === undefined || isLoopback(host.replace(/:\d+$/, ''));
  }

  private kindOf(header: string, socket: object): TokenKind | undefined {
    const last = this.known.get(socket);
    if (last && sameText(last.header, header)) return last.kind;
    const given = digest(/^Bearer +(.*)$/i.exec(header)?.[1] ?? '');
    const kind = this.digests.find(([, wanted]) => timingSafeEqual(given, wanted))?.[0];
    this.known.set(socket, { header, kind });
    return kind;
  }
}

/** In constant time, since a proxy may put several clients on one connection. */
function sameText(a: string, b: string): boolean {
  let difference = a.length ^ b.length;
  for (let i = 0; i < b.length; i++) difference |= a.charCodeAt(i % a.length) ^ b.charCodeAt(i);
  return difference === 0;
}
