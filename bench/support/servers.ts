import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Benchmarks run this file from dist/, and tests run it from its source. */
export const CLI = join(
  __dirname,
  __filename.endsWith('.ts') ? '../../dist' : '../..',
  'apps/cli/src/main.js',
);

const running = new Set<Child>();
process.on('exit', () => running.forEach((child) => child.signal('SIGKILL')));

/** Ends every process that this file started. */
export async function stopAll(): Promise<void> {
  await Promise.all([...running].map((child) => child.stop('SIGKILL')));
}

/** Polls until `check` gives something truthy, and answers with it. */
export async function until<T>(
  check: () => T | Promise<T>,
  timeoutMs = 60_000,
): Promise<NonNullable<T>> {
  const endMs = performance.now() + timeoutMs;
  for (;;) {
    const value = await check();
    if (value) return value;
    if (performance.now() > endMs) throw new Error(`Waited in vain for ${check}`);
    await sleep(20);
  }
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export class Child {
  stdout = '';
  stderr = '';
  private child!: ChildProcess;
  private ended!: Promise<number | null>;

  get pid(): number {
    return this.child.pid as number;
  }

  get runs(): boolean {
    return running.has(this) && this.child.signalCode === null;
  }

  signal(signal: NodeJS.Signals): void {
    this.child.kill(signal);
  }

  /** Answers with the exit code. */
  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    this.signal(signal);
    return this.ended;
  }

  protected launch(
    command: string,
    args: string[],
    ready: RegExp,
    env: object = {},
  ): Promise<string> {
    const own = Object.entries(process.env).filter(
      ([name]) => !/^(CELLCAST_|REDIS_URL)/.test(name),
    );
    const child = spawn(command, args, { env: { ...Object.fromEntries(own), ...env } });
    this.child = child;
    this.stdout = '';
    running.add(this);
    child.stderr.on('data', (text) => (this.stderr += text));
    this.ended = once(child, 'close').then(([code]) => {
      running.delete(this);
      return code;
    });
    return new Promise((resolve, reject) => {
      child.stdout.on('data', (text) => {
        const found = ready.exec((this.stdout += text));
        if (found) resolve(found[0]);
      });
      this.ended.then(
        (code) => reject(new Error(`${command} ended with ${code}: ${this.stderr}${this.stdout}`)),
        reject,
      );
    });
  }
}

export interface Response {
  status: number;
  headers: Headers;
  text: string;
  /** Parsed, if it is JSON. */
  body: ReturnType<typeof JSON.parse>;
}

type HeaderValues = Record<string, string>;

export class Client {
  constructor(
    readonly url: string,
    private readonly headers: HeaderValues = {},
  ) {}

  /** A string is sent as it is, and any other body as JSON. */
  async call(
    method: string,
    path: string,
    body?: unknown,
    headers?: HeaderValues,
  ): Promise<Response> {
    const type: HeaderValues = body === undefined ? {} : { 'content-type': 'application/json' };
    const response = await fetch(this.url + path, {
      method,
      headers: { ...type, ...this.headers, ...headers },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = text !== '' && response.headers.get('content-type')?.includes('json');
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  }

  get(path: string, headers?: HeaderValues): Promise<Response> {
    return this.call('GET', path, undefined, headers);
  }

  post(path: string, body?: unknown, headers?: HeaderValues): Promise<Response> {
    return this.call('POST', path, body, headers);
  }

  async isReady(): Promise<boolean> {
    return (await this.get('/readyz')).status === 200;
  }

  /** The sum of a metric's series whose labels hold this text. */
  async metric(name: string, labels = ''): Promise<number> {
    return (await this.get('/metrics')).text
      .split('\n')
      .filter((line) => line.split(/[{ ]/, 1)[0] === name && line.includes(labels))
      .reduce((total, line) => total + Number(line.slice(line.lastIndexOf(' '))), 0);
  }
}

interface ServeOptions {
  env?: object;
  /** Another build's command. */
  cli?: string;
}

class ServerProcess extends Child {
  start(args: string[], { env, cli = CLI }: ServeOptions): Promise<string> {
    const port = args.includes('--port') ? [] : ['--port', '0'];
    return this.launch(
      process.execPath,
      [cli, 'serve', ...port, ...args],
      /http:\/\/[^\s"]+(?=[\s"])/,
      env,
    );
  }
}

export class Server extends Client {
  constructor(
    url: string,
    readonly process: ServerProcess,
  ) {
    super(url);
  }

  stop(signal?: NodeJS.Signals): Promise<number | null> {
    return this.process.stop(signal);
  }
}

let lastStart: Promise<unknown> = Promise.resolve();

/** Runs the built `cellcast serve` on a free loopback port. Starts take turns, as each takes a core. */
export async function serve(args: string[] = [], options: ServeOptions = {}): Promise<Server> {
  const child = new ServerProcess();
  const started = lastStart.then(() => child.start(args, options));
  lastStart = Promise.allSettled([started]);
  return new Server(await started, child);
}
