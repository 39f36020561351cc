import fc from 'fast-check';
import { Carrier } from '@cellcast/radio';
import {
  burstsOf,
  lateRequests,
  megabitsOf,
  multicastOf,
  paceOf,
  peakOf,
  sentForNobody,
} from '../../../test/support/log-check';
import { acts, play, RUNS, throughJson, world } from '../../../test/support/random-area';

function holds(check) {
  return fc.assert(fc.asyncProperty(world, acts, check), RUNS);
}

describe('an area under random catalogues, caps, crowds, leaves, seeks, replans and faults', () => {
  it('leaves nobody late, passes no limit and accounts for every byte', () =>
    holds(async (given, script) => {
      const { scenario, lines, violations, limits, statuses, final, streams } = await play(
        given,
        script,
      );
      expect(violations).toEqual([]);
      expect(lateRequests(lines)).toEqual([]);

      const multicast = multicastOf(lines);
      for (const { at, cap, until } of limits)
        expect(peakOf(multicast, undefined, [at, until])).toBeLessThanOrEqual(cap);
      for (const burst of burstsOf(lines))
        if (burst.end - burst.start > 0.01) expect(paceOf(burst)).toBeLessThan(1.0001);
      if (scenario.radio) {
        const { usableBitsPerSecond, unicastAirtimeLimit } = new Carrier({
          ...scenario.radio,
          layout: undefined,
        });
        expect(peakOf(multicast, (burst) => burst.bitrate * paceOf(burst))).toBeLessThanOrEqual(
          usableBitsPerSecond + 10,
        );
        for (const cell of statuses.flatMap(({ cells }) => cells))
          expect(cell.unicastAirtime).toBeLessThanOrEqual(unicastAirtimeLimit + 1e-9);
      }
      const schemes = [given.delivery.scheme, ...script.map(({ changes }) => changes?.scheme)];
      if (!schemes.includes('fb') && !schemes.includes('hb'))
        expect(sentForNobody(lines)).toEqual([]);

      const served =
        final.bytes.origin.unicast +
        final.bytes.origin.multicast +
        final.tiers.reduce((all, tier) => all + tier.servedBytes, 0);
      expect(served / 125_000).toBeCloseTo(megabitsOf(burstsOf(lines)), 4);
      const cached = burstsOf(lines).map((burst) => ({ ...burst, from: 0, to: burst.cached }));
      expect((final.bytes.cache.unicast + final.bytes.cache.multicast) / 125_000).toBeCloseTo(
        megabitsOf(cached),
        4,
      );
      for (const { tiers, held } of statuses) {
        for (const tier of tiers)
          expect(tier.occupancyBytes).toBeLessThanOrEqual(tier.capacityBytes + 1);
        if (script.some(({ name }) => name === 'recode')) continue;
        for (const { level, parts } of held) {
          const bitrate = (part) =>
            streams.find(({ video, level }) => video === part.video && level === part.level)
              .bitsPerSecond;
          const bytes =
            megabitsOf(parts.map((part) => ({ ...part, bitrate: bitrate(part) }))) * 125_000;
          expect(bytes).toBeLessThanOrEqual(
            tiers[level - 1].capacityBytes / tiers[level - 1].caches + parts.length + 1,
          );
        }
      }
    }));

  it('goes on from a JSON snapshot exactly as it would have', () =>
    holds(async (given, script) => {
      const straight = await play(given, script);
      const restored = await play(given, script, throughJson);
      expect(JSON.stringify(restored.lines)).toBe(JSON.stringify(straight.lines));
      expect(JSON.stringify(restored.statuses)).toBe(JSON.stringify(straight.statuses));
    }));
});
