import fc from 'fast-check';
import { ChannelPool } from '../channel-pool';
import { auction, auctionByCount } from './auction';

test('counting gives the winners and the price that sorting does, also among equal bids', () =>
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 4 })), fc.nat(8), (values, cap) => {
      const audience = { stream: { bitsPerSecond: 1e6 } };
      const [sorted, counted] = [0, 1].map(() => values.map((value) => ({ audience, value })));
      const price = auction([...sorted], Object.assign(new ChannelPool(undefined), { cap }));
      expect(auctionByCount(counted, cap)).toBe(price);
      expect(price).toBe(values.toSorted().reverse()[cap] ?? 0);
      expect(counted).toEqual(sorted);
    }),
  ));
