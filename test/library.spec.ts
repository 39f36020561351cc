import { cellcast, cellcastJson, ROOT, scratchFolder } from './support/cli';

const library = requireOutside(ROOT);
const scratch = scratchFolder();
const fileOf = (scenario: object) => scratch.write('scenario.json', JSON.stringify(scenario));

const SMALL = { catalog: { videos: 5, length: '10min' }, run: { duration: '3h' } };
const RADIO = { ...SMALL, radio: { subframes: 2 } };

describe('the library', () => {
  it('exports just these', () => {
    expect(Object.keys(library).sort()).toEqual([
      'InputError',
      'capacity',
      'loadPlugin',
      'plan',
      'simulate',
    ]);
  });

  it.each([
    ['plan', { ...SMALL, $schema: 'cellcast.schema.json' }, {}, []],
    ['simulate', SMALL, {}, []],
    [
      'capacity',
      RADIO,
      { blocking: '5%', precision: 0.2 },
      ['--blocking', '5%', '--precision', '20%'],
    ],
  ])(
    'gives what `%s --json` prints, with rising progress',
    async (name, scenario, options, flags) => {
      const shares = [];
      const before = JSON.stringify(scenario);
      const result = await library[name](scenario, {
        ...options,
        onProgress: (share) => shares.push(share),
      });
      expect(JSON.stringify(result)).toBe(
        JSON.stringify(cellcastJson([name, fileOf(scenario), ...flags])),
      );
      expect(JSON.stringify(scenario)).toBe(before);
      expect([shares[0], shares.at(-1)]).toEqual([0, 1]);
      expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    },
  );

  it.each([
    ['plan', { delivery: { scheme: 'hmcs' } }],
    ['simulate', { catalog: { video: 3 } }],
    ['simulate', { demand: { trace: scratch.path('absent.csv') } }],
    ['simulate', { delivery: { scheme: 'airtime' } }],
    ['capacity', SMALL],
  ])("rejects with the command's message: %s %j", async (name, scenario) => {
    const error = await library[name](scenario).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(library.InputError);
    const { status, stderr } = cellcast([name, fileOf(scenario)]);
    expect([status, stderr.slice(-error.message.length - 3)]).toEqual([2, `: ${error.message}\n`]);
  });

  it.each([
    ['town.yaml', {}, /scenario must be an object/],
    [null, {}, /scenario must be an object/],
    [Promise.resolve(RADIO), {}, /the scenario: must be plain data, not a Promise/],
    [{ ...RADIO, demand: new Map() }, {}, /demand: must be plain data, not a Map/],
    [RADIO, { blocking: 2 }, /options: blocking/],
    [RADIO, { progress() {} }, /unknown key/],
  ])('refuses the scenario %j with the options %j', async (scenario, options, message) => {
    const error = await library.capacity(scenario, options).catch((thrown) => thrown);
    expect([error instanceof library.InputError, error.message]).toEqual([
      true,
      expect.stringMatching(message),
    ]);
  });

  it.each(['simulate', 'capacity'])(
    'ends a %s that a timer cancels, and tells no more',
    async (name) => {
      const cancel = new AbortController();
      const shares = [];
      const running = library[name](
        { radio: {}, run: { duration: '3000h' } },
        {
          signal: cancel.signal,
          onProgress(share) {
            expect(cancel.signal.aborted).toBe(false);
            if (shares.push(share) === 3) setTimeout(() => cancel.abort('enough'));
          },
        },
      );
      await expect(running).rejects.toBe('enough');
      expect(shares.at(-1)).toBeLessThan(0.5);
    },
  );

  it('begins nothing that is cancelled already', () =>
    expect(library.plan({}, { signal: AbortSignal.abort() })).rejects.toMatchObject({
      name: 'AbortError',
    }));
});
