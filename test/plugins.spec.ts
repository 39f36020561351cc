import { join } from 'node:path';
import { cellcastAsync, ROOT, scratchFolder } from './support/cli';

const scratch = scratchFolder();
const PATCHING = join(ROOT, 'examples/plugins/patching.js');
const CLOCK = join(ROOT, 'examples/plugins/clock.js');
const SMALL = ['--set', 'catalog.videos=3', '--set', 'run.duration=3h'];
const USES_IT = ['--set', 'delivery.scheme=patching'];

async function json(...args: string[]) {
  const { status, stdout, stderr } = await cellcastAsync([...args, '--json']);
  expect({ status, stderr }).toMatchObject({ status: 0 });
  return JSON.parse(stdout);
}

describe('--plugin', () => {
  it("gives in a sweep's threads what it gives in `simulate`", async () => {
    const given = [
      '--plugin',
      PATCHING,
      '--plugin',
      CLOCK,
      ...SMALL,
      '--set',
      'tiers={levels: 1, size: 70%, eviction: clock}',
    ];
    const { cost, lateRequests } = await json('simulate', ...given, ...USES_IT);
    const { rows } = await json('sweep', ...given, '--vary', 'delivery.scheme=patching,uni');
    expect([lateRequests, rows[0].cost]).toEqual([0, cost]);
    expect(cost).toBeLessThan(rows[1].cost / 5);
  });

  it('takes an ES module', async () => {
    const file = scratch.write(
      'plain.mjs',
      'export default { schemes: { none: ({ streams }) => streams.map(() => null) } };',
    );
    const plan = await json(
      'plan',
      '--plugin',
      file,
      '--set',
      'delivery.scheme=none',
      '--set',
      'cache.policy=none',
    );
    // 0.6 requests a second, for an hour at 1 Mbit/s.
    expect(plan.cost).toBeCloseTo(2160, 6);
  });

  it.each([
    ['absent.js', undefined, /absent.js cannot be loaded: there is no such file/],
    [
      'typo.js',
      '\nmodule.exports = { oops };',
      /typo.js, line 2, cannot be loaded: oops is not defined/,
    ],
    [
      'typed.ts',
      'const x: number = 1; oops',
      /cannot be loaded: .*; compile it to JavaScript first/,
    ],
    ['old.mjs', 'module.exports = {};', /name it .cjs, or use export default/],
  ])('names what is wrong with %s', async (name, text, message) => {
    const file = text ? scratch.write(name, text) : scratch.path(name);
    expect(await cellcastAsync(['plan', '--plugin', file])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });

  it('is the only way in: a scenario cannot name a file of code', async () => {
    for (const setting of [`plugin=${PATCHING}`, `delivery.scheme=${PATCHING}`])
      expect((await cellcastAsync(['plan', '--set', setting])).status).toBe(2);
  });
});
