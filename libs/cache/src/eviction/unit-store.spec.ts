import { Random, sumOf } from '@cellcast/kit';
import { EVICTION_POLICIES, EVICTIONS } from '.';
import { UnitStore } from './unit-store';

interface Unit {
  id: number;
  bytes: number;
  hits: number;
  cameAt: number;
  usedAt: number;
}

/** Each policy by its definition: the first in this order goes. */
const ORDERS = {
  lru: (a: Unit, b: Unit) => a.usedAt - b.usedAt,
  mru: (a: Unit, b: Unit) => b.usedAt - a.usedAt,
  fifo: (a: Unit, b: Unit) => a.cameAt - b.cameAt,
  lfu: (a: Unit, b: Unit) => a.hits - b.hits || a.usedAt - b.usedAt,
};

describe.each(['lru', 'mru', 'fifo', 'lfu'] as const)('%s', (policy) => {
  it.each([
    [40, Infinity],
    [3000, Infinity],
    [Infinity, 70],
  ])('hits as a sorted list does, with room for %d bytes and %d units', (maxBytes, maxUnits) => {
    const random = new Random(1);
    const store = new UnitStore(maxBytes, maxUnits, EVICTION_POLICIES.get(policy)(random));
    const list: Unit[] = [];
    const [expected, actual]: boolean[][] = [[], []];
    for (let now = 0; now < 4000; now++) {
      const id = Math.floor(400 * random.next() ** 2);
      const bytes = 1 + (id % 50);
      const slot = store.find(id >> 2, id & 3);
      if (slot === 0) store.insert(id >> 2, id & 3, bytes);
      else store.touch(slot);
      actual.push(slot !== 0);

      const unit = list.find((held) => held.id === id);
      expected.push(unit !== undefined);
      if (unit) Object.assign(unit, { hits: unit.hits + 1, usedAt: now });
      else if (bytes <= maxBytes) {
        list.sort(ORDERS[policy]);
        while (list.length >= maxUnits || sumOf(list, (u) => u.bytes) + bytes > maxBytes)
          list.shift();
        list.push({ id, bytes, hits: 0, cameAt: now, usedAt: now });
      }
    }
    expect(actual).toEqual(expected);
    expect(store.occupancyBytes).toBe(sumOf(list, (unit) => unit.bytes));
  });
});

it('evicts each unit equally often at random', () => {
  const random = new Random(1);
  const evictions = [0, 0, 0, 0];
  for (let trial = 0; trial < 4000; trial++) {
    const store = new UnitStore(4, Infinity, EVICTION_POLICIES.get('random')(random));
    store.onEvict = ([stream]) => evictions[stream]++;
    for (let stream = 0; stream < 5; stream++) store.insert(stream, 0, 1);
  }
  // Four standard deviations of a binomial with n = 4,000 and p = 1/4.
  for (const count of evictions) expect(Math.abs(count - 1000)).toBeLessThan(110);
});

it.each([0, 9])('stops a policy that evicts slot %d, which holds nothing', (slot) => {
  const store = new UnitStore(2, Infinity, {
    inserted() {},
    touched() {},
    evict: () => slot,
    slots: () => [],
  });
  store.insert(1, 0, 2);
  expect(() => store.insert(2, 0, 1)).toThrow(/chooses a unit that the cache holds/);
});

it.each(EVICTIONS)('%s evicts after a restore as it would have', (policy) => {
  const hitsOf = (restoring: boolean) => {
    const [requests, random] = [new Random(1), new Random(2)];
    const empty = () => new UnitStore(Infinity, 20, EVICTION_POLICIES.get(policy)(random, 20));
    let store = empty();
    return Array.from({ length: 2000 }, () => {
      if (restoring) {
        const units = store.list();
        const rest = JSON.stringify(store.eviction.snapshot?.() ?? null);
        store = empty();
        for (const unit of units) store.insert(...unit);
        store.eviction.restore?.(JSON.parse(rest));
      }
      const stream = requests.below(45);
      const slot = store.find(stream, 0);
      return slot ? store.touch(slot) : store.insert(stream, 0, 1);
    });
  };
  expect(hitsOf(true)).toEqual(hitsOf(false));
});
