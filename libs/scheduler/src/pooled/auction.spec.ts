import fc from 'fast-check';
import { ChannelPool } from '../channel-pool';
import { auction } from './auction';

test('the highest bids win, the first among equals, and the best loser sets the price', () =>
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 4 })), fc.nat(8), (values, cap) => {
      const audience = { stream: { bitsPerSecond: 1e6 } };
      const bids = values.map((value) => ({ audience, value }));
      const price = auction([...bids], Object.assign(new ChannelPool(undefined), { cap }));
      expect(price).toBe(values.toSorted().reverse()[cap] ?? 0);
      const aheadOf = (value, i) => values.filter((v, j) => v > value || (v === value && j < i));
      expect(bids.map(({ won }) => won)).toEqual(values.map((v, i) => aheadOf(v, i).length < cap));
    }),
  ));
