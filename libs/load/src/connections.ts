import { unescape } from 'node:querystring';
import { Pool } from 'undici';
import { InputError } from '@cellcast/kit';

export interface Call {
  method: 'GET' | 'POST' | 'DELETE';
  path: string;
  body?: unknown;
}

export interface HttpAnswer {
  status: number;
  text(): string;
}

export interface Target {
  url: URL;
  token?: string;
  minimal?: boolean;
  connections: number;
  timeoutSeconds: number;
}

export function controllerUrl(text: string): URL {
  const full = /^[a-z]+:\/\//i.test(text) ? text : /:\d+/.test(text) ? `http://${text}` : '';
  const url = URL.canParse(full) ? new URL(full) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new InputError(
    `"${text.replace(/[^/]*@/, '…@')}" is not a controller's address; give that first, such as http://127.0.0.1:8080`,
  );
}

/** A user and password in the URL go as Basic credentials, for a gateway, unless a token takes the header. */
function authorizationOf({ username, password }: URL, token?: string): string[] {
  if (token) return ['authorization', `Bearer ${token.trim()}`];
  if (!username && !password) return [];
  const pair = `${unescape(username)}:${unescape(password)}`;
  return ['authorization', `Basic ${Buffer.from(pair).toString('base64')}`];
}

const FAILURES = new Map([
  ['UND_ERR_HEADERS_TIMEOUT', 'timeout'],
  ['UND_ERR_BODY_TIMEOUT', 'timeout'],
  ['UND_ERR_CONNECT_TIMEOUT', 'timeout'],
  ['UND_ERR_DESTROYED', 'timeout'],
  ['UND_ERR_SOCKET', 'connection-lost'],
  ['ECONNRESET', 'connection-lost'],
  ['EPIPE', 'connection-lost'],
  ['ECONNREFUSED', 'connection-refused'],
]);

/** Keep-alive connections to one controller. A call ends in an answer or the name of a failure. */
export class Connections {
  private readonly pool: Pool;
  private readonly prefix: string;
  private readonly headers: string[];
  private readonly jsonHeaders: string[];

  constructor({ url, token, minimal, connections, timeoutSeconds }: Target) {
    const timeout = Math.ceil(timeoutSeconds * 1000);
    this.pool = new Pool(url.origin, {
      connections,
      connect: { timeout },
      headersTimeout: timeout,
      bodyTimeout: timeout,
    });
    this.prefix = url.pathname.replace(/\/+$/, '');
    this.headers = authorizationOf(url, token);
    this.jsonHeaders = [...this.headers, 'content-type', 'application/json'];
    if (minimal) this.jsonHeaders.push('prefer', 'return=minimal');
  }

  /** Goes through `dispatch`, since a stream for each answer would cost more than the server's work. */
  send({ method, path, body }: Call, done: (outcome: HttpAnswer | string) => void): void {
    const chunks: Buffer[] = [];
    let status = 0;
    this.pool.dispatch(
      {
        method,
        path: this.prefix + path,
        headers: body === undefined ? this.headers : this.jsonHeaders,
        body: body === undefined ? null : JSON.stringify(body),
      },
      {
        onConnect: () => undefined,
        onHeaders: (code) => (status = code) > 0,
        onData: (chunk) => chunks.push(chunk) > 0,
        onComplete: () => done({ status, text: () => Buffer.concat(chunks).toString() }),
        onError: ({ code, name }: NodeJS.ErrnoException) =>
          done(FAILURES.get(code ?? '') ?? code ?? name),
      },
    );
  }

  /** Fails whatever is still unanswered. */
  close(): Promise<void> {
    return this.pool.destroy();
  }
}
