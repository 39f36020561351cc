import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openRoot, openTables } from '../apps/controller/src/store/backend/embedded/lmdb-file';
import { cellcastAsync, scratchFolder, sets } from './support/cli';
import { view } from './support/outage';
import { serve } from './support/server';

const scratch = scratchFolder();
const TWO_AREAS = sets({ 'areas.0.id': 'default', 'areas.1.id': 'b' });

describe('the embedded store', () => {
  async function stored(name: string) {
    const flags = ['--data', scratch.path(name), ...TWO_AREAS];
    const server = await serve(flags);
    await view(server, 'b');
    await server.stop('SIGKILL');
    return { flags, file: join(scratch.path(name), 'cellcast.mdb') };
  }

  async function edit(
    file: string,
    change: (tables: ReturnType<typeof openTables>) => Promise<unknown>,
  ) {
    const root = openRoot(file);
    await change(openTables(root));
    await root.close();
  }

  it.concurrent('refuses a damaged file by name, and leaves it untouched', async () => {
    const { flags, file } = await stored('damaged');
    const whole = readFileSync(file);
    async function expectRefusal(message: RegExp, command = ['serve', '--port', '0']) {
      const before = readFileSync(file);
      const { status, stderr } = await cellcastAsync([...command, ...flags.slice(0, 2)]);
      expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
      expect(stderr.trim().split('\n')).toEqual([expect.stringContaining(file)]);
      expect(readFileSync(file).equals(before)).toBe(true);
    }
    await edit(file, ({ registry }) => registry.put(1, '{"op":'));
    await expectRefusal(/the catalogue in .* is damaged/);
    writeFileSync(file, whole);
    truncateSync(file, whole.length / 2);
    await expectRefusal(/is damaged .* cut short/);
    await expectRefusal(/is damaged .* cut short/, ['backup', scratch.path('never.gz')]);
    truncateSync(file, 0);
    await expectRefusal(/is damaged .* cut short/);
  });

  it.concurrent('starts with a damaged area, which fails alone and can be deleted', async () => {
    const { flags, file } = await stored('area');
    await edit(file, ({ journal }) => journal.put(['2', 1], 'not JSON'));
    const server = await serve(flags);
    expect(await server.isReady()).toBe(true);
    expect((await view(server)).status).toBe(201);
    expect((await view(server, 'b')).body).toMatchObject({ status: 503, code: 'area-failed' });
    expect((await server.call('DELETE', '/v1/areas/b')).status).toBe(204);
    expect((await server.post('/v1/areas', { id: 'b' })).status).toBe(201);
    expect((await view(server, 'b')).status).toBe(201);
    expect(await server.stop()).toBe(0);
  });
});
