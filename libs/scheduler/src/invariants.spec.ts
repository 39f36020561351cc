import { Carrier, radioSchema } from '@cellcast/radio';
import { ChannelPool } from './channel-pool';
import { Transmitter } from './transmitter';

function poolOf(cap: number, carrier?: Carrier) {
  return Object.assign(new ChannelPool(carrier), { cap });
}

describe('a scheme that breaks a rule is stopped', () => {
  it('at the cap', () => {
    const pool = poolOf(1);
    pool.claim(1e6, 0);
    expect(() => pool.claim(1e6, 0)).toThrow(/within the cap/);
  });

  it("at the carrier's rate", () => {
    // 9.16 Mbit/s, less a tenth.
    const pool = poolOf(10, new Carrier(radioSchema.parse({})));
    pool.claim(8e6, 0);
    expect(() => pool.claim(1e6, 0)).toThrow(/carrier's rate/);
  });

  it('where it gives back what it did not take', () => {
    const pool = poolOf(2);
    const channel = pool.claim(1e6, 0);
    expect(() => pool.release(channel, 2e6)).toThrow(/no more rate/);
    pool.release(channel, 1e6);
    expect(() => pool.release(channel, 1e6)).toThrow(/channel in use/);
  });

  it.each([4, NaN])('where time goes from 5 to %d', (time) => {
    const air = new Transmitter(poolOf(1), undefined);
    air.advance(5);
    expect(() => air.advance(time)).toThrow(/never runs backwards/);
  });
});
