import fc from 'fast-check';
import { sumOf } from '@cellcast/kit';
import {
  burstsOf,
  megabitsOf,
  multicastOf,
  paceOf,
  peakOf,
  sentForNobody,
} from '../../../test/support/log-check';
import { radioFaults } from '../../../test/support/radio-check';
import {
  harmlessActs,
  play,
  radioActs,
  radioWorld,
  RUNS,
  RUNS_ALL,
  throughJson,
} from '../../../test/support/random-area';

// Each case makes many plans under auto, so there are fewer.
const holds = (acts, check) =>
  fc.assert(fc.asyncProperty(radioWorld, acts, check), {
    ...RUNS,
    numRuns: Math.ceil(RUNS.numRuns / 3),
  });

describe('an area on a radio, under random crowds, moves, faults and changes of carrier', () => {
  it('leaves nobody late, overfills no cell, and counts on no multicast that is not decoded', async () => {
    const seen = { booked: 0, blocked: 0, dropped: 0, handovers: 0, changes: 0 };
    await holds(radioActs, async (given, script) => {
      const { scenario, lines, violations, limits, final } = await play(given, script);
      expect(radioFaults(lines, scenario.radio)).toEqual([]);
      expect(violations).toEqual([]);
      for (const { at, cap, until } of limits)
        expect(peakOf(multicastOf(lines), undefined, [at, until])).toBeLessThanOrEqual(cap);
      for (const burst of multicastOf(lines))
        if (burst.end - burst.start > 0.01) expect(paceOf(burst)).toBeLessThan(1.0001);
      const schemes = [given.delivery.scheme, ...script.map(({ changes }) => changes?.scheme)];
      if (!schemes.includes('fb') && !schemes.includes('hb'))
        expect(sentForNobody(lines)).toEqual([]);
      const { origin, cache } = final.bytes;
      const bytes = origin.unicast + origin.multicast + cache.unicast + cache.multicast;
      expect(bytes / 125_000).toBeCloseTo(megabitsOf(burstsOf(lines)), 3);
      expect(final.cells.map(({ viewers, backlogSeconds }) => viewers + backlogSeconds)).toEqual([
        0, 0,
      ]);

      if (schemes.every((name) => (name ?? 'airtime') === 'airtime'))
        seen.booked += multicastOf(lines).length;
      for (const key of ['blocked', 'dropped', 'handovers']) seen[key] += final[key];
      seen.changes += sumOf(lines, ({ type, at }) => Number(type === 'carrier' && at > 0));
    });
    if (RUNS_ALL) for (const count of Object.values(seen)) expect(count).toBeGreaterThan(20);
  });

  it('drops nobody for a change of carrier, and makes the change in the end', () =>
    holds(harmlessActs, async (given, script) => {
      const { scenario, lines, final, area } = await play({ ...given, demand: {} }, script);
      expect(radioFaults(lines, scenario.radio)).toEqual([]);
      expect(final.dropped).toBe(0);
      area.advance(area.now + 11);
      expect(area.status().radio).toMatchObject({ ...area.plan.mbsfn, pending: undefined });
    }));

  it('goes on from a JSON snapshot exactly as it would have', () =>
    holds(radioActs, async (given, script) => {
      const straight = await play(given, script);
      const restored = await play(given, script, throughJson);
      const texts = (items) => items.map((item) => JSON.stringify(item));
      expect(texts(restored.lines)).toEqual(texts(straight.lines));
      expect(texts(restored.statuses)).toEqual(texts(straight.statuses));
    }));
});
