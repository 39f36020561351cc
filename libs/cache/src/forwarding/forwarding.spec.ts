import { setupOf, streamsFor } from '../../../../test/support/tiers';
import { OnDemandTiers } from '../on-demand/on-demand-tiers';

const streams = streamsFor(9);

/** Cells 0 and 1 share L2-1, and 2 and 3 share L2-2. Each cache holds one video unless told. */
function network(tiers: object, sizes = [100, 100, 100]) {
  const setup = setupOf({ levels: 3, ...tiers });
  const caches = new OnDemandTiers(
    setup,
    setup.caches.map(({ level }) => sizes[level - 1]),
    1,
  );
  return {
    caches,
    hops: (cell: number, ...videos: number[]) =>
      videos.map((i) => caches.lookUp(streams[i], 0, cell).hops),
    held: (name: string) => caches.held(name).map((part) => part.stream),
  };
}

describe('nearest replica', () => {
  it("takes a sibling's copy over the origin's, and counts the flood", () => {
    const { caches, hops } = network({ forwarding: 'nearest', searchHops: 2 }, [100, 0, 0]);
    expect([hops(0, 0), hops(1, 0, 0), hops(2, 0)]).toEqual([[4], [3, 1], [4]]);
    // Each of three misses floods a parent, a sibling and the root.
    expect(caches.overhead.messages).toBe(9);
  });

  it('does not look past its limit', () => {
    const { hops } = network({ forwarding: 'nearest', searchHops: 1 }, [100, 0, 0]);
    expect([hops(0, 0), hops(1, 0)]).toEqual([[4], [4]]);
  });
});

describe('CPCS', () => {
  const cpcs = { forwarding: 'cpcs', rtt: { beta: 4 } };

  /** L1-1 holds video 0 with so many hits, and the caches above it hold video 1. */
  function primed(hits: number, tiers: object = cpcs) {
    const net = network(tiers);
    net.hops(0, 0, ...new Array<number>(hits).fill(0));
    net.hops(1, 1);
    return net;
  }

  it('sends a request down to a child once that has had ⌈β/2⌉ hits', () => {
    expect(primed(1).hops(1, 0)).toEqual([4]);
    expect(primed(2).hops(1, 0)).toEqual([3]);
  });

  it('copies the unit to the parent after ⌈β/2⌉ uses of the entry', () => {
    const { caches, hops, held } = network({
      forwarding: 'cpcs',
      placement: 'rtt',
      delay: [0, 1, 0],
      originDelay: 0,
      rtt: { beta: 4, beta2: 99 },
    });
    // The base layer's range is the eNodeB alone.
    const base = { ...streams[0], levels: 2 };
    for (let i = 0; i < 3; i++) caches.lookUp(base, 0, 0);
    expect([hops(1, 0), held('L2-1')]).toEqual([[3], []]);
    expect([hops(1, 0), held('L2-1')]).toEqual([[3], [0]]);
    expect(hops(1, 0)).toEqual([2]);
  });

  it('hands a popular unit up when it is evicted, and an unpopular one not', () => {
    const [popular, unpopular] = [primed(2), primed(1)];
    for (const { hops } of [popular, unpopular]) hops(0, 2);
    expect([popular.held('L2-1'), popular.caches.overhead.handedUpBytes]).toEqual([[0], 100]);
    expect([unpopular.held('L2-1'), unpopular.caches.overhead.handedUpBytes]).toEqual([[2], 0]);
  });

  it('drops a stale entry and goes on toward the origin', () => {
    const { caches, hops } = primed(2);
    caches.lose('L1-1');
    expect(hops(1, 0, 1, 0)).toEqual([4, 4, 4]);
    expect(caches.overhead.staleEntries).toBe(1);
  });

  it('keeps no table at the root', () => {
    expect(primed(2, { ...cpcs, levels: 2 }).caches.overhead.messages).toBe(0);
  });

  it('forgets the least recently used entry of a full table', () => {
    const { hops } = network({ ...cpcs, rtt: { beta: 1, entries: 1 } }, [200, 100, 0]);
    hops(0, 0, 0, 1, 1);
    hops(1, 2);
    expect(hops(1, 0, 1)).toEqual([4, 3]);
  });
});
