import { isIP } from 'node:net';
import { InputError } from '@cellcast/kit';

export interface Endpoint {
  host: string;
  port: number;
}

export interface RedisAddress {
  /** The one Redis, or the Sentinels that know where it is. */
  endpoints: Endpoint[];
  /** The name under which the Sentinels know the primary. */
  primaryName?: string;
  tls: boolean;
  username?: string;
  password?: string;
  db: number;
  /** The query's other parameters. */
  parameters: Record<string, string | undefined>;
}

const FORM = /^(rediss?)(\+sentinel)?:\/\/(?:([^/?#]*)@)?([^/?#@]+)(?:\/([^?#@]*))?(?:\?([^#]*))?$/;
const MALFORMED =
  'must look like redis://[USER:PASSWORD@]HOST:PORT[/DB], or rediss:// for TLS, or redis+sentinel://[USER:PASSWORD@]HOST:PORT[,HOST:PORT…]/NAME[/DB]; percent-encode any of / ? # % in a password';

function endpointOf(text: string, usualPort: number): Endpoint | undefined {
  if (!URL.canParse(`redis://${text}`)) return undefined;
  const { hostname, port } = new URL(`redis://${text}`);
  if (port === '0' || !/^([\w.-]+|\[.*\])$/.test(hostname)) return undefined;
  return { host: hostname.replace(/^\[(.*)\]$/, '$1'), port: Number(port || usualPort) };
}

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

/** Gives what is wrong as text, which echoes no part of the URL. */
export function parseRedisUrl(url: string): RedisAddress | string {
  const [, scheme, sentinel, credentials = '', hosts, path = '', query] = FORM.exec(url) ?? [];
  if (!scheme) return MALFORMED;
  const endpoints = (sentinel ? hosts.split(',') : [hosts]).map((host) =>
    endpointOf(host, sentinel ? 26_379 : 6379),
  );
  if (!endpoints.every((endpoint) => endpoint !== undefined)) return MALFORMED;

  const [user, ...secret] = credentials.split(':');
  const [username, password] = [user, secret.join(':')].map(decoded);
  if (username === undefined || password === undefined)
    return 'has a % in its user or password that begins no escape; write it as %25';

  const steps = path.split('/');
  const primaryName = sentinel && decoded(steps.shift() as string);
  if (sentinel && !primaryName)
    return "needs the primary's name after the Sentinels, as in redis+sentinel://HOST:26379/mymaster";
  const { db = '0', ...parameters } = Object.fromEntries(new URLSearchParams(query));
  const database = steps.join('/') || db;
  if (!/^\d{1,9}$/.test(database)) return 'has a database that is not a number; write /0, /1, …';
  if (parameters.keyPrefix !== undefined)
    return 'has a keyPrefix, which the queues cannot use; give each controller its own database';
  return {
    endpoints,
    primaryName,
    tls: scheme === 'rediss' || Boolean(parameters.tls),
    username: username || parameters.username,
    password: password || parameters.password,
    db: Number(database),
    parameters,
  };
}

export function redisAddress(url: string): RedisAddress {
  const address = parseRedisUrl(url);
  if (typeof address === 'string') throw new InputError(`the Redis URL ${address}`);
  return address;
}

/** ioredis sends no server name by itself, and RFC 6066 allows no address as one. */
export function tlsOptions(
  host: string,
  { tls, parameters }: RedisAddress,
): { servername?: string } | undefined {
  return tls ? { servername: parameters.servername ?? (isIP(host) ? undefined : host) } : undefined;
}

export function endpointText({ host, port }: Endpoint): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** Names a Redis without its user and password. */
export function redisPlace({ endpoints, primaryName, db }: RedisAddress): string {
  const where = `${endpoints.map(endpointText).join(',')}${primaryName ? `/${primaryName}` : ''}`;
  return `Redis at ${where}${db > 0 ? `/${db}` : ''}`;
}
