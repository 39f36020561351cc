import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { redis } from '../../bench/support/redis-servers';
import { type Client, stopAll } from '../../bench/support/servers';
import { describeWithTool, scratchFolder } from './cli';

export * from '../../bench/support/redis-servers';
export * from '../../bench/support/servers';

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
