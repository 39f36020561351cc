import { Readable } from 'node:stream';
import { Area } from '@cellcast/area';
import { loadWorkload } from '@cellcast/demand';
import { networkOf } from '@cellcast/network';
import { makePlan } from '@cellcast/planner';
import { parseScenario } from '@cellcast/scenario';
import { fromParts, toParts } from './snapshot-parts';

describe("a snapshot's parts", () => {
  it.each([
    ['the single cache', {}],
    ['tiers', { tiers: { levels: 2, size: '50%', placement: 'lce' } }],
  ])('stay small with a large catalogue and %s, and give all of it back', async (_, more) => {
    const scenario = parseScenario({ catalog: { videos: 10_000 }, ...more });
    const area = new Area((await networkOf(scenario, await loadWorkload(scenario))).setups[0]);
    area.adopt(await makePlan(area.planRequest()), 0);
    for (let i = 0; i < 10_000; i++) area.request({ id: `r${i}`, video: `v${1 + (i >> 1)}` }, 1);

    const parts = [...toParts({ sequence: 7 }, area.snapshot())];
    expect(Math.max(...parts.map(({ length }) => length))).toBeLessThan(500_000);
    const whole = JSON.stringify({ sequence: 7, area: area.snapshot() }, (_, value) =>
      value?.[Symbol.toStringTag] === 'Generator' ? [...value] : value,
    );
    const { snapshot } = await fromParts(Readable.from(parts));
    expect(JSON.stringify(snapshot) === whole).toBe(true);
  });
});
