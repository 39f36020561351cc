import { randomInt } from 'node:crypto';
import { isIP, isIPv4 } from 'node:net';
import { resolve } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { z } from 'zod';
import { isGroup, parseDestination, type UdpAddress } from '@cellcast/flute';
import { InputError } from '@cellcast/kit';
import type { SenderSetup } from '@cellcast/sender';
import { seconds } from '@cellcast/units';
import { LIMITS } from './limits';
import { parseRedisUrl } from './redis-url';

export const DEFAULT_PORT = 8080;
export const DEMO_SPEED = 30;
/** Where `--flute` is given port 0. Systems hand out ports of their own only above these. */
const SOME_FLUTE_PORTS = [15_000, 30_000] as const;
/** Time for a load balancer to see that a process is leaving. */
const DRAIN_DELAY_SECONDS = 5;
const MIN_TOKEN_LENGTH = 16;
/** A viewer, with its row in a snapshot and room for the collector. */
const HEAP_BYTES_PER_VIEWER = 1500;

export type Tokens = Partial<Record<'operator' | 'request' | 'read', string>>;

export type FluteConfig = UdpAddress & Omit<SenderSetup, 'redundancy'>;

/** With neither, a controller's store is embedded and temporary. */
export interface StoreChoice {
  dataDir?: string;
  redisUrl?: string;
}

export interface Config extends StoreChoice {
  host: string;
  port: number;
  /** Where nobody chose the port, a free one will do if it is taken. */
  anyPort: boolean;
  role: 'all' | 'api' | 'worker';
  demo: boolean;
  speed: number;
  logLevel: string;
  queueLimit: number;
  maxViewers: number;
  keyRetentionMs: number;
  leaseMs: number;
  /** How long the API goes on answering after a signal to stop. */
  drainDelayMs: number;
  tokens: Tokens;
  /** Without it no packet is sent. */
  flute?: FluteConfig;
}

function numberBetween(low: number, high: number, whole: boolean): z.ZodType<number, string> {
  const error = `must be a ${whole ? 'whole ' : ''}number from ${low} to ${high}`;
  return z
    .string()
    .transform((text) => (text.trim() === '' ? NaN : Number(text)))
    .refine((n) => n >= low && n <= high && (!whole || Number.isInteger(n)), error);
}

function oneOf<const T extends readonly string[]>(values: T): z.ZodType<T[number], string> {
  return z.enum(values, `must be one of ${values.join(', ')}`) as z.ZodType<T[number], string>;
}

function timeBetween(low: number, high: number, words: string): z.ZodType<number> {
  return seconds.refine((s) => s >= low && s <= high, `must be from ${words}`);
}

const nonEmpty = z.string().min(1, 'must not be empty');
const token = z
  .string()
  .regex(
    new RegExp(`^[!-~]{${MIN_TOKEN_LENGTH},}$`),
    `must be ${MIN_TOKEN_LENGTH} or more ASCII characters without spaces; \`openssl rand -hex 24\` makes one`,
  );
const redisUrl = z.string().superRefine((text, context) => {
  const parsed = parseRedisUrl(text);
  if (typeof parsed === 'string') context.addIssue({ code: 'custom', message: parsed });
});

const destination = z.string().transform((text, context) => {
  const parsed = parseDestination(text);
  if (typeof parsed !== 'string') return parsed;
  context.addIssue({ code: 'custom', message: parsed });
  return z.NEVER;
});

/** Each setting's variable and check. A setting other than a token is also a flag, which wins. */
const SETTINGS = {
  host: ['CELLCAST_HOST', nonEmpty],
  port: ['CELLCAST_PORT', numberBetween(0, 65_535, true)],
  data: ['CELLCAST_DATA_DIR', nonEmpty],
  redis: ['REDIS_URL', redisUrl],
  role: ['CELLCAST_ROLE', oneOf(['all', 'api', 'worker'])],
  speed: ['CELLCAST_SPEED', numberBetween(0.001, 100_000, false)],
  logLevel: ['CELLCAST_LOG_LEVEL', oneOf(['debug', 'info', 'warn', 'error', 'silent'])],
  queueLimit: ['CELLCAST_QUEUE_LIMIT', numberBetween(1, 1e6, true)],
  maxViewers: ['CELLCAST_MAX_VIEWERS', numberBetween(1, 1e7, true)],
  keyRetention: [
    'CELLCAST_KEY_RETENTION',
    timeBetween(1, LIMITS.keyRetentionMs / 1000, '1s to 30d'),
  ],
  lease: ['CELLCAST_LEASE', timeBetween(0.5, 60, '500ms to 60s')],
  drainDelay: ['CELLCAST_DRAIN_DELAY', timeBetween(0, 300, '0s to 5min')],
  flute: ['CELLCAST_FLUTE', destination],
  fluteInterface: [
    'CELLCAST_FLUTE_INTERFACE',
    z.string().refine(isIPv4, "must be an interface's IPv4 address"),
  ],
  fluteTtl: ['CELLCAST_FLUTE_TTL', numberBetween(0, 255, true)],
  operatorToken: ['CELLCAST_OPERATOR_TOKEN', token],
  requestToken: ['CELLCAST_REQUEST_TOKEN', token],
  readToken: ['CELLCAST_READ_TOKEN', token],
} as const;

type SettingName = keyof typeof SETTINGS;
type GivenSettings = { [Name in SettingName]?: z.output<(typeof SETTINGS)[Name][1]> };
export type Flags = { [Name in SettingName]?: string } & { demo?: boolean };

/** Reports every bad setting at once, and echoes no value, since some are secrets. */
function readSettings(flags: Flags, env: NodeJS.ProcessEnv): GivenSettings {
  const settings: Record<string, unknown> = {};
  const errors: string[] = [];
  const storeChosen = flags.data !== undefined || flags.redis !== undefined;
  for (const name of Object.keys(SETTINGS) as SettingName[]) {
    const [variable, schema] = SETTINGS[name];
    const overruled = storeChosen && (name === 'data' || name === 'redis');
    const given = flags[name] ?? (overruled ? undefined : env[variable] || undefined);
    if (given === undefined) continue;
    const result = schema.safeParse(given);
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    if (result.success) settings[name] = result.data;
    else
      errors.push(
        `${flags[name] === undefined ? variable : flag}: ${result.error.issues[0].message}`,
      );
  }
  if (errors.length > 0) throw new InputError(errors.join('\n'));
  return settings;
}

export function isLoopback(host: string): boolean {
  const name = host.toLowerCase().replace(/^\[(.*)\]$/, '$1');
  return name === 'localhost' || name === '::1' || (isIP(name) === 4 && name.startsWith('127.'));
}

function checkTokens(host: string, tokens: Tokens): void {
  const given = Object.values(tokens).filter((value) => value !== undefined);
  if (new Set(given).size < given.length) {
    throw new InputError('two of the CELLCAST_*_TOKEN variables are the same; give each its own');
  }
  if (tokens.operator !== undefined) return;
  if (given.length > 0) {
    throw new InputError(
      'a request or read token protects nothing by itself; set CELLCAST_OPERATOR_TOKEN too',
    );
  }
  if (!isLoopback(host)) {
    throw new InputError(
      `other machines could reach ${host}, so it needs a token; set CELLCAST_OPERATOR_TOKEN, or listen on 127.0.0.1`,
    );
  }
}

function fluteOf({ flute, fluteInterface, fluteTtl }: GivenSettings): FluteConfig | undefined {
  if ((fluteInterface ?? fluteTtl) !== undefined && !isGroup(flute?.address ?? ''))
    throw new InputError(
      '--flute-interface and --flute-ttl are for a multicast group; give --flute one',
    );
  if (!flute) return undefined;
  const port = flute.port || randomInt(...SOME_FLUTE_PORTS);
  return { address: flute.address, port, ttl: fluteTtl ?? 1, interfaceAddress: fluteInterface };
}

function storeOf({ data, redis }: GivenSettings): StoreChoice {
  if (data !== undefined && redis !== undefined) {
    throw new InputError(
      '--data (CELLCAST_DATA_DIR) and --redis (REDIS_URL) name two stores; give one',
    );
  }
  return { dataDir: data && resolve(data), redisUrl: redis };
}

export function readStoreChoice({ data, redis }: Flags, env: NodeJS.ProcessEnv): StoreChoice {
  const { CELLCAST_DATA_DIR, REDIS_URL } = env;
  return storeOf(readSettings({ data, redis }, { CELLCAST_DATA_DIR, REDIS_URL }));
}

export function readConfig(flags: Flags, env: NodeJS.ProcessEnv): Config {
  const settings = readSettings(flags, env);
  const { host = '127.0.0.1', role = 'all' } = settings;
  const store = storeOf(settings);
  if (role !== 'all' && store.redisUrl === undefined) {
    throw new InputError(
      `--role ${role} needs a Redis to share with the other processes; add --redis URL`,
    );
  }
  const tokens = {
    operator: settings.operatorToken,
    request: settings.requestToken,
    read: settings.readToken,
  };
  checkTokens(host, tokens);
  const flute = fluteOf(settings);
  const drainDelay = settings.drainDelay ?? (isLoopback(host) ? 0 : DRAIN_DELAY_SECONDS);
  const viewersThatFit = Math.floor(getHeapStatistics().heap_size_limit / HEAP_BYTES_PER_VIEWER);
  return {
    host: host.replace(/^\[(.*)\]$/, '$1'),
    port: settings.port ?? DEFAULT_PORT,
    anyPort: settings.port === undefined,
    ...store,
    role,
    demo: flags.demo ?? false,
    // A player, and a network, take real packets only in real time.
    speed: settings.speed ?? (flags.demo && !flute ? DEMO_SPEED : 1),
    logLevel: settings.logLevel ?? 'info',
    queueLimit: settings.queueLimit ?? 10_000,
    maxViewers: settings.maxViewers ?? Math.min(2_000_000, viewersThatFit),
    keyRetentionMs: Math.round(1000 * (settings.keyRetention ?? 3600)),
    leaseMs: Math.round(1000 * (settings.lease ?? 2)),
    drainDelayMs: role === 'worker' ? 0 : Math.round(1000 * drainDelay),
    tokens,
    flute,
  };
}
