import { readFileSync } from 'node:fs';
import { Random } from '@cellcast/kit';
import { scratchFolder } from '../../../../../../test/support/cli';
import { checkPages } from './file-check';
import { openRoot, openTables } from './lmdb-file';

const scratch = scratchFolder();
let copies = 0;

async function contentsOf(path: string) {
  const root = openRoot(path);
  const tables = openTables(root);
  const contents = Object.values(tables).map((table) => [...table.getRange()]);
  // A write reads the list of free pages.
  await tables.registry.put(1, 'x'.repeat(50_000));
  await root.close();
  return contents;
}

describe("the check of a store's file", () => {
  let whole: Buffer;
  let contents;
  let pageSize: number;

  beforeAll(async () => {
    const root = openRoot(scratch.path('whole.mdb'));
    const { journal } = openTables(root);
    for (let round = 0; round < 6; round++) {
      await root.batch(() => {
        for (let i = 0; i < 30; i++) {
          void journal.put([String(round), i], 'é'.repeat(i === 7 ? 6000 : 10 * i));
          if (i % 3 === 0) void journal.remove([String(round - 1), i]);
        }
      });
    }
    pageSize = (root.getStats() as { pageSize: number }).pageSize;
    await root.close();
    whole = readFileSync(scratch.path('whole.mdb'));
    checkPages(scratch.path('whole.mdb'));
    contents = await contentsOf(scratch.path('whole.mdb'));
  });

  const random = new Random(1);
  const noise = (length: number) => Buffer.from(Array.from({ length }, () => 256 * random.next()));
  const overwritten = (at: number, bytes: Buffer) =>
    Buffer.concat([whole.subarray(0, at), bytes, whole.subarray(at + bytes.length)]);

  it.each([
    ['cut at', (at: number) => whole.subarray(0, at)],
    ['cut inside', (at: number) => whole.subarray(0, at + 100)],
    ['zeroed in', (at: number) => overwritten(at, Buffer.alloc(pageSize))],
    ['garbled in', (at: number) => overwritten(at, noise(pageSize))],
    ['garbled after the header of', (at: number) => overwritten(at + 24, noise(pageSize - 24))],
  ])('refuses one %s any page, unless LMDB reads the same from it', async (_, damaged) => {
    let refused = 0;
    for (let at = 0; at < whole.length; at += pageSize) {
      const path = scratch.write(`${copies++}.mdb`, damaged(at));
      try {
        checkPages(path);
      } catch (error) {
        expect(error.message).toContain(`${path} is damaged`);
        refused++;
        continue;
      }
      expect(await contentsOf(path)).toEqual(contents);
    }
    expect(refused).toBeGreaterThan(whole.length / pageSize / 2);
  });
});
