import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { redis } from '../../bench/support/redis-servers';
import { type Client, Server, stopAll as stopOthers } from '../../bench/support/servers';
import { describeWithTool, launch, scratchFolder } from './cli';

export * from '../../bench/support/redis-servers';
export * from '../../bench/support/servers';

const started = [];
let lastStart: Promise<unknown> = Promise.resolve();

/** Runs the built `cellcast serve` on a free loopback port. Starts take turns, as each takes a core. */
export function serve(args: string[] = [], options: Parameters<typeof launch>[1] = {}) {
  const listening = lastStart.then(async () => {
    const port = args.includes('--port') ? [] : ['--port', '0'];
    const run = launch(['serve', ...port, ...args], options);
    started.push(run);
    for (;;) {
      const [url] = /http:\/\/[^\s"]+(?=[\s"])/.exec(run.stdout) ?? [];
      if (url) return new Server(url, run);
      if (!run.runs) throw new Error(`serve ended with ${await run.ended}: ${run.stderr}`);
      await Promise.race([once(run, 'output'), run.ended]);
    }
  });
  lastStart = Promise.allSettled([listening]);
  return listening;
}

/** Ends every process that this file started. A controller may drain, which leaves its host to the next. */
export async function stopAll() {
  const runs = started.splice(0);
  const timer = setTimeout(() => runs.forEach((run) => run.signal('SIGKILL')), 2000);
  await Promise.all(runs.map((run) => run.stop()));
  clearTimeout(timer);
  await stopOthers();
}

afterAll(stopAll);

/** Declares the same tests for each store. `newStore` gives the flags of an empty one. */
export function describeEachStore(name: string, body: (newStore: () => Promise<string[]>) => void) {
  describe(`${name}, embedded`, () => {
    const { folder } = scratchFolder();
    body(async () => ['--data', mkdtempSync(join(folder, 'data-'))]);
  });
  describeWithTool('redis-server')(`${name}, Redis`, () => {
    body(async () => ['--redis', (await redis()).url]);
  });
}

/** Opens an event stream, and gathers its events until it ends. */
export async function listen(server: Client, query = '') {
  const closing = new AbortController();
  const response = await fetch(`${server.url}/v1/events${query}`, { signal: closing.signal });
  const events: ReturnType<typeof JSON.parse>[] = [];
  const ended = (async () => {
    let rest = '';
    for await (const text of (response.body as ReadableStream).pipeThrough(
      new TextDecoderStream(),
    )) {
      const frames = (rest + text).split('\n\n');
      rest = frames.pop() ?? '';
      for (const frame of frames) {
        const data = /^event: \w+\ndata: (.*)$/s.exec(frame)?.[1];
        if (data) events.push(JSON.parse(data));
      }
    }
    return 'ended';
  })().catch(() => 'broken');
  return {
    events,
    ended,
    ofType: (type: string) => events.filter((event) => event.type === type),
    close: () => closing.abort(),
  };
}
