import fc from 'fast-check';
import { lateRequests, sentForNobody } from '../../../test/support/log-check';
import { radioFaults } from '../../../test/support/radio-check';
import {
  acts,
  play,
  radioActs,
  radioWorld,
  throughJson,
  world,
} from '../../../test/support/random-area';
import { loadPlugin } from '.';

describe("a plugin's scheduler", () => {
  // It overlaps channels, takes some that come too late, and starts some that it does not take.
  const careless = () => {
    let count = 0;
    return {
      admit({ stream: { lengthSeconds }, channels, start }) {
        const from = (lengthSeconds * (++count % 4)) / 5;
        const request = {
          from,
          to: lengthSeconds,
          pace: count % 3 ? 1 : 0.5,
          repeats: count % 5 < 2,
        };
        return [...channels, count % 2 ? start(request) : undefined].filter(
          (_, i) => (i + count) % 7,
        );
      },
      snapshot: () => count,
      restore: (state) => (count = state),
    };
  };
  loadPlugin({ schedulers: { careless } });

  it.each([
    ['with any area', world, acts],
    ['on a radio', radioWorld, radioActs],
  ])(
    'leaves nobody late however it chooses, and goes on from a snapshot: %s',
    async (_, worlds, scripts) => {
      let multicasts = 0;
      const property = fc.asyncProperty(worlds, scripts, async (drawn, drawnScript) => {
        const given = {
          ...drawn,
          terminal: {},
          delivery: { ...drawn.delivery, scheme: 'careless' },
        };
        const script = drawnScript.map((step) => ({ ...step, changes: undefined }));
        const { scenario, lines, violations } = await play(given, script);
        expect(violations).toEqual([]);
        expect(scenario.radio ? radioFaults(lines, scenario.radio) : lateRequests(lines)).toEqual(
          [],
        );
        expect(sentForNobody(lines)).toEqual([]);
        const restored = await play(given, script, throughJson);
        expect(JSON.stringify(restored.lines)).toBe(JSON.stringify(lines));
        multicasts += lines.filter(({ channel }) => channel !== undefined).length;
      });
      await fc.assert(property, { numRuns: 15 });
      expect(multicasts).toBeGreaterThan(20);
    },
  );
});
