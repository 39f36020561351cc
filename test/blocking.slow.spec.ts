import { erlangBlocking } from './support/loss-formulas';
import { expectWithin, runOf } from './support/runs';

describe('blocking in a long run', () => {
  // Half of the viewers are under CQI 1, and the rest have MCS 0: 1,384 bits a subframe.
  const radio = { subframes: 5, sinr: { mean: -6.7, deviation: 0.01 } };
  const crowded = {
    catalog: { length: 60, bitrate: '100kbps' },
    demand: { rate: 0.2 },
    delivery: { scheme: 'uni' },
    run: { duration: '100h' },
    radio,
  };

  it("is Erlang's, with those out of coverage apart", async () => {
    const { result, lines } = await runOf(crowded);
    expectWithin(result.outOfCoverageShare, 0.5, 0.02);
    expectWithin(result.blockedShare, erlangBlocking(6, 6), 0.04);
    expect(result.blockedByMulticastShare).toBe(result.blockedShare);
    expect(result.notes.join()).toMatch(/Multicast turns viewers away.*radio\.subframes=1/);
    const admitted = lines.filter(({ type }) => type === 'request');
    expect(admitted).toHaveLength(result.requests - result.blockedRequests);
    expect(new Set(admitted.map(({ linkMbps }) => linkMbps))).toEqual(new Set([1.2456]));
  });

  it('is not laid on multicast where there is none', async () => {
    const { result } = await runOf({
      ...crowded,
      demand: { rate: 0.4 },
      radio: { ...radio, subframes: 0 },
    });
    expectWithin(result.blockedShare, erlangBlocking(12, 12), 0.04);
    expect(result.blockedByMulticastShare).toBe(0);
    expect(result.notes.join()).not.toMatch(/Multicast turns/);
  });

  it('is not laid on multicast where multicast holds more, and overload is called that', async () => {
    const town = { bandwidth: 20, subframes: 1, mcs: 14, layout: { wrap: true } };
    const premiere = { catalog: { videos: 3 }, demand: { zipf: 2, rate: 0.3 }, radio: town };
    const helped = (await runOf(premiere)).result;
    const plain = (await runOf({ ...premiere, radio: { ...town, subframes: 0 } })).result;
    expect(helped.blockedShare).toBeLessThan(plain.blockedShare / 2);
    expect(helped.notes[0]).toMatch(/^The cells cannot carry this demand/);
    const swamped = await runOf({ run: { duration: '4h' }, radio: { ...town, subframes: 6 } });
    expect(swamped.result.notes[0]).toMatch(/^Multicast turns.*will not end the blocking/);
  });
});
