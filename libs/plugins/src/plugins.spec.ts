import { EVICTION_POLICIES } from '@cellcast/cache';
import { studyCaches } from '@cellcast/cache-sim';
import { loadWorkload } from '@cellcast/demand';
import { planScenario, simulate } from '@cellcast/emulator';
import { Random } from '@cellcast/kit';
import { parseScenario } from '@cellcast/scenario';
import clock from '../../../examples/plugins/clock';
import patching from '../../../examples/plugins/patching';
import { loadPlugin } from '.';

loadPlugin(clock);
loadPlugin(patching);

async function run(command, document: object) {
  const scenario = parseScenario(document);
  return command(scenario, await loadWorkload(scenario));
}

let names = 0;
/** Loads one part under a new name. */
function named(kind: string, part: unknown) {
  const name = `part-${names++}`;
  loadPlugin({ [kind]: { [name]: part } });
  return name;
}

const ONE_VIDEO = {
  catalog: { videos: 1, length: 600 },
  demand: { rate: 0.1 },
  cache: { policy: 'none' },
};
const SHORT = { ...ONE_VIDEO, run: { duration: 600 } };
const CACHES = { tiers: { levels: 3, size: '5%' }, run: { requests: 3000, warmupRequests: 500 } };
const PLAYERS = {
  catalog: { videos: 3, length: 60, ladder: ['1Mbps', '3Mbps'] },
  tiers: { levels: 1, unit: 'segment' },
  run: { requests: 20, warmupRequests: 0 },
};

describe("a plugin's scheduler", () => {
  it('sends what Gao and Towsley give for patching at the best threshold', async () => {
    const result = await run(simulate, { ...ONE_VIDEO, delivery: { scheme: 'patching' } });
    expect(result.lateRequests).toBe(0);
    expect(result.cost / (Math.sqrt(2 * 0.1 * 600 + 1) - 1)).toBeCloseTo(1, 1);
  });

  it('changes nothing by writing to the stream that it is shown', async () => {
    const costWith = async (change: object) => {
      const admit = ({ stream }) => Object.assign(stream, change) && [];
      const scheme = named('schedulers', () => ({ admit }));
      return (await run(simulate, { ...SHORT, delivery: { scheme } })).cost;
    };
    const plain = await run(simulate, { ...SHORT, delivery: { scheme: 'uni' } });
    expect(await costWith({ bitsPerSecond: 1, lengthSeconds: 1 })).toBe(plain.cost);
  });

  it.each([
    [() => ({}), /must return an object with admit/],
    [() => ({ admit: () => undefined }), /must return a list of channels/],
    [() => ({ admit: () => [{ from: 0, to: 600 }] }), /must return a list of channels/],
    [
      () => ({ admit: ({ start }) => [start({ from: 0, to: 601 })] }),
      /to ≤ 600 .* not {"from":0,"to":601}/,
    ],
    [() => ({ admit: ({ start }) => [start({ from: 0, to: 9, pace: 2 })] }), /pace ≤ 1/],
    [() => ({ admit: ({ start }) => [start({ from: 0, to: 9, repeat: true })] }), /not repeat$/],
    [
      () => ({ admit: ({ chanels }) => chanels.at(-1) }),
      /admit failed: .*'at'.* \(plugins.spec.ts:\d+\)/,
    ],
    [() => ({ admit: () => Promise.reject(new Error('late')) }), /admit answered with a promise/],
    [
      () => ({ admit: ({ start }) => [Object.assign(start({ from: 0, to: 9 }), { timeZero: 1 })] }),
      /read only property 'timeZero'/,
    ],
  ])('is stopped by name where it breaks a rule (%#)', async (make, message) => {
    const scheme = named('schedulers', make);
    const running = run(simulate, { ...SHORT, delivery: { scheme } });
    await expect(running).rejects.toThrow(message);
    await expect(running).rejects.toThrow(`the scheduler "${scheme}"`);
    // An area that does not use it is not harmed.
    expect((await run(simulate, SHORT)).lateRequests).toBe(0);
  });
});

describe("a plugin's scheme", () => {
  const planned = (share: unknown) => {
    const scheme = named('schemes', ({ streams }) => streams.map(() => share));
    return run(planScenario, { ...ONE_VIDEO, delivery: { scheme, channels: 5 } });
  };

  it('costs what plain unicast does, or the paper gives for the channels that it chooses', async () => {
    expect((await planned(null)).cost).toBeCloseTo(60, 9);
    const best = await run(planScenario, { ...ONE_VIDEO, delivery: { only: 'hfm', channels: 5 } });
    const [{ staggeredChannels, loopChannels }] = best.videos;
    const own = await planned({ layout: 'hfm', staggeredChannels, loopChannels });
    expect([own.cost, own.videos]).toEqual([best.cost, best.videos]);
  });

  it.each([
    [
      { layout: 'hfm', staggeredChannels: 3, loopChannels: 3 },
      /gives out 6 channels, and there are 5/,
    ],
    [{ layout: 'hfm', staggeredChannels: 0.5, loopChannels: 1 }, /"v1" got .* whole numbers/],
    [3, /"v1" got 3/],
  ])('is refused for %j', (share, message) => expect(planned(share)).rejects.toThrow(message));

  it('cannot put the streams in another order, by which its answer is read', async () => {
    const scheme = named('schemes', ({ streams }) => streams.reverse().map(() => null));
    await expect(run(planScenario, { delivery: { scheme } })).rejects.toThrow(
      /failed: .*read only/,
    );
  });
});

describe("a plugin's cache policies", () => {
  const hitsOf = async (tiers: object) =>
    (await run(studyCaches, { ...CACHES, tiers: { ...CACHES.tiers, ...tiers } })).caches;

  it('place as the built-in one that they copy', async () => {
    const placement = named('placements', () => ({
      place: ({ served, keep }) => served > 0 && keep(served - 1),
    }));
    expect(await hitsOf({ placement })).toEqual(await hitsOf({ placement: 'lcd' }));
    expect(await hitsOf({ placement })).not.toEqual(await hitsOf({ placement: 'lce' }));
  });

  it('may not keep a unit where it came from', async () => {
    const placement = named('placements', () => ({ place: ({ served, keep }) => keep(served) }));
    await expect(hitsOf({ placement })).rejects.toThrow(
      /a cache to keep must be .* from 0 to 2, not 3/,
    );
  });

  const evicting = (changes: object) => () => {
    const queue = [];
    const [inserted, evict] = [(slot) => queue.push(slot), () => queue.shift()];
    return { inserted, evict, touched() {}, slots: () => queue, ...changes };
  };

  it.each([
    ['placements', () => ({ place: async () => undefined }), /place answered with a promise/],
    [
      'placements',
      () => ({
        place: () => {
          throw 'text';
        },
      }),
      /the placement "part-\d+": place failed: text$/,
    ],
    ['evictions', evicting({ evict: () => '1' }), /evict must give a slot that is in the cache/],
    ['evictions', evicting({ slots: () => [1] }), /slots must list each slot/],
  ])('are stopped by name where they break a rule (%#)', (kind, part, message) =>
    expect(hitsOf({ [kind.slice(0, -1)]: named(kind, part) })).rejects.toThrow(message),
  );

  it.each([
    [{ seen: new Map() }, 'a Map'],
    [[new Date()], 'a Date'],
    [{ least: Infinity }, 'Infinity'],
  ])('may not give %p as a snapshot', (state, what) => {
    const name = named('evictions', evicting({ snapshot: () => state }));
    const policy = EVICTION_POLICIES.get(name)(new Random(1), 1);
    expect(() => policy.snapshot()).toThrow(`a snapshot must be JSON data, not ${what}`);
  });

  it('evict as the built-in one that they copy', async () => {
    const eviction = named('evictions', evicting({}));
    expect(await hitsOf({ eviction })).toEqual(await hitsOf({ eviction: 'fifo' }));
    expect(await hitsOf({ eviction })).not.toEqual(await hitsOf({ eviction: 'lru' }));
  });

  it("give a second chance under the example's CLOCK, also after a restore", () => {
    const [first, copy] = [clock.evictions.clock(), clock.evictions.clock()];
    for (const slot of [1, 2, 3]) first.inserted(slot);
    first.touched(1);
    for (const slot of first.slots()) copy.inserted(slot + 10);
    copy.restore(first.snapshot());
    expect([1, 2, 3].map(() => [first.evict(), copy.evict()])).toEqual([
      [2, 12],
      [3, 13],
      [1, 11],
    ]);
  });
});

describe("a plugin's bitrate rule", () => {
  const playing = (quality: number, refillAt = 10) => {
    const rule = named('bitrateRules', () => ({
      choose: () => quality,
      fetched() {},
      refillAtSeconds: () => refillAt,
    }));
    return run(studyCaches, { ...PLAYERS, players: { rule } });
  };

  it.each([
    [1, 1],
    [2, 3],
  ])('plays quality %d at %d Mbit/s', async (quality, mbps) => {
    expect((await playing(quality)).players.meanBitrateMbps).toBeCloseTo(mbps, 9);
  });

  it('is stopped where it asks for what there is not', async () => {
    await expect(playing(3)).rejects.toThrow(/a quality must be .* from 1 to 2, not 3/);
    await expect(playing(1, NaN)).rejects.toThrow(/refillAtSeconds must be 0 or more, not NaN/);
  });
});

it('hints at --plugin also for a name that is near a built-in one', () =>
  expect(() => parseScenario({ tiers: { eviction: 'lifo' } })).toThrow(
    /did you mean fifo.*needs --plugin/,
  ));

describe('a plugin that is refused', () => {
  const part = () => ({});
  it.each([
    [null, /adds nothing/],
    [{ scheduler: { mine: part } }, /has "scheduler"; export an object with schemes, schedulers/],
    [{ schemes: part }, /an object of names and functions/],
    [{ schemes: { mine: {} } }, /must give a function for "mine"/],
    [{ schemes: { mine: part, 'My scheme': part } }, /small letters/],
    [{ schemes: { mine: part, hmsc: part } }, /"hmsc", which is taken/],
    [{ schemes: { mine: part }, schedulers: { mine: part } }, /"mine", which is taken/],
    [{ schedulers: { booked: part } }, /is taken/],
    [{ evictions: { belady: part } }, /is taken/],
    [{ placements: { planned: part } }, /is taken/],
  ])('says why, and leaves nothing behind (%#)', (plugin, message) => {
    expect(() => loadPlugin(plugin)).toThrow(message);
    expect(() => parseScenario({ delivery: { scheme: 'mine' } })).toThrow(/needs --plugin/);
  });
});
