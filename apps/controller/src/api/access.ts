import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { type Answer, problem } from '../core/answer';
import { isLoopback, type Tokens } from '../core/config';

export type Role = keyof Tokens;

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

const CATALOG_ROUTES = ['/v1/info', '/v1/videos', '/v1/videos/:id', '/v1/areas'];

/** The tokens that open a route, or undefined if it needs none. `route` is a pattern, never a user's URL. */
export function rolesFor(method: string, route: string): Role[] | undefined {
  if (!route.startsWith('/v1/') && route !== '/metrics') return undefined;
  const reads = method === 'GET' || method === 'HEAD';
  const roles: Role[] = ['operator'];
  if (route.startsWith('/v1/requests') || (reads && CATALOG_ROUTES.includes(route)))
    roles.push('request');
  if (reads || route.endsWith('/preview')) roles.push('read');
  return roles;
}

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

/** Decides who may use a route. */
export class Access {
  private readonly digests: [Role, Buffer][];
  /** A client sends the same header on each request of a connection, and hashing it is slow. */
  private readonly known = new WeakMap<object, { header: string; role?: Role }>();
  private goodHost?: string;

  constructor(tokens: Tokens) {
    this.digests = Object.entries(tokens).flatMap(([role, token]) =>
      token === undefined ? [] : [[role as Role, digest(token)] as [Role, Buffer]],
    );
  }

  refusal(
    method: string,
    route: string,
    headers: IncomingHttpHeaders,
    socket: object,
  ): Answer | undefined {
    const roles = rolesFor(method, route);
    if (!roles) return undefined;
    if (comesFromAnotherSite(method, headers)) return FOREIGN_PAGE;
    if (this.digests.length === 0) return this.isOwnHost(headers.host) ? undefined : FOREIGN_HOST;
    const role = this.roleOf(headers.authorization ?? '', socket);
    if (!role) return NO_TOKEN;
    if (roles.includes(role)) return undefined;
    return problem(
      'forbidden',
      `this is the ${role} token; the route needs the ${roles.join(' or ')} token`,
    );
  }

  /** A page can reach loopback under its own name by DNS rebinding. */
  private isOwnHost(host: string | undefined): boolean {
    if (host === undefined || host === this.goodHost) return true;
    if (!isLoopback(host.replace(/:\d+$/, ''))) return false;
    this.goodHost = host;
    return true;
  }

  private roleOf(header: string, socket: object): Role | undefined {
    const last = this.known.get(socket);
    if (last && sameText(last.header, header)) return last.role;
    const given = digest(/^Bearer +(.*)$/i.exec(header)?.[1] ?? '');
    const role = this.digests.find(([, wanted]) => timingSafeEqual(given, wanted))?.[0];
    this.known.set(socket, { header, role });
    return role;
  }
}

/** In constant time, since a proxy may put several clients on one connection. */
function sameText(a: string, b: string): boolean {
  let difference = a.length ^ b.length;
  for (let i = 0; i < b.length; i++) difference |= a.charCodeAt(i % a.length) ^ b.charCodeAt(i);
  return difference === 0;
}
