import { loadWorkload } from '@cellcast/demand';
import { networkOf } from '@cellcast/network';
import { makePlan } from '@cellcast/planner';
import { parseScenario } from '@cellcast/scenario';
import { Area } from './area';

const stored = (area: Area) =>
  JSON.parse(JSON.stringify(area.snapshot(), (_, value) => (value?.next ? [...value] : value)));

/** An area's snapshot in the shape of format 3. Its viewers must be the hybrid scheduler's. */
function ofFormat3(area: Area) {
  const { schedulers, roundEnds, ...snapshot } = stored(area);
  const { hybrid, booked, pooled } = Object.fromEntries(schedulers);
  const tunings = [];
  const lastOfStream = new Map();
  snapshot.viewers = snapshot.viewers
    .sort((a, b) => a[1] - b[1])
    .map((row) => {
      const old = row.splice(0, 10);
      for (let layer = 0; row.length > 0; layer++) {
        const [, scheme, patchTo, unicast, queued, tuned] = row.splice(0, 6);
        const key = `${old[2]} ${layer}`;
        if (tuned !== 1) lastOfStream.set(key, tunings.push(tuned) - 1);
        old.push(scheme, patchTo, lastOfStream.get(key), unicast, queued && { queued });
      }
      return old;
    });
  delete snapshot.owners;
  delete snapshot.plan.scheduler;
  const caches = {
    parts: snapshot.caches.contents[0].parts,
    lost: snapshot.caches.lost.length > 0,
  };
  return {
    ...snapshot,
    caches,
    joinable: hybrid,
    pooled,
    booked: { ...booked, wakes: roundEnds },
    tunings,
  };
}

async function areaOf(document: object) {
  const scenario = parseScenario(document);
  const area = new Area((await networkOf(scenario, await loadWorkload(scenario))).setups[0]);
  area.adopt(await makePlan(area.planRequest()), 0);
  return area;
}

describe('a snapshot of an earlier release', () => {
  it('trusts a viewer who decoded the multicast with just that MCS', async () => {
    const area = await areaOf({ radio: { mcs: 12 } });
    area.request({ id: 'near', video: 'v1', sinrDb: 25 }, 0);
    area.request({ id: 'far', video: 'v1', sinrDb: 0 }, 1);
    const { booked, movement, retuning, ...old } = ofFormat3(area);
    expect([booked, movement, retuning]).not.toContain(undefined);
    for (const row of old.viewers) row[5] = Number(row[0] === 'near');
    const viewers = stored(Area.restore(old)).viewers;
    expect(viewers.map((row) => [row[0], row[5]])).toEqual([
      ['near', 12],
      ['far', -1],
    ]);
  });

  it('serves each member of a cohort as if it had come alone', async () => {
    const area = await areaOf({
      catalog: { videos: 1, length: 80, layers: ['1Mbps', '2Mbps'] },
      delivery: { channels: 6 },
      areas: [{ cells: 2 }],
    });
    area.request({ id: 'early', video: 'v1' }, 0);
    for (const [id, cell] of [
      ['a', 'c1'],
      ['b', 'c2'],
      ['c', 'c1'],
    ])
      area.request({ id, video: 'v1', cell }, 5);
    area.request({ id: 'late', video: 'v1' }, 6);

    // Format 2 gave b and c no rows, and no patches, but a's.
    const folded = ofFormat3(area);
    const [first, ...others] = ['a', 'b', 'c'].map((id) =>
      folded.viewers.find((row) => row[0] === id),
    );
    const patches = others.flatMap((row) => [row[13], row[18]]);
    expect(Math.min(...patches)).toBeGreaterThan(0);
    folded.companions = others.map((row) => [row[0], row[3], first[1]]);
    folded.viewers = folded.viewers.filter((row) => !others.includes(row));
    folded.transmissions = folded.transmissions.filter(([serial]) => !patches.includes(serial));

    const runOn = (snapshot) => {
      const bursts = [];
      const restored = Area.restore(snapshot, {
        burst: (burst) => bursts.push(JSON.stringify(burst)),
      });
      const viewers = restored.viewerIds().map((id) => restored.viewer(id));
      restored.leave('a', 7);
      restored.resume('c', 8, 30);
      restored.finish();
      return { viewers, bursts: bursts.sort(), cells: restored.status().cells };
    };
    expect(runOn(folded)).toEqual(runOn(stored(area)));
  });

  it('keeps the single cache out of service, and refills it afterwards', async () => {
    const area = await areaOf({ catalog: { videos: 1, length: 800 } });
    area.fault({ cache: 'cache', duration: 10 }, 0);
    const restored = Area.restore(ofFormat3(area));
    expect(restored.status().tiers[0].occupancyBytes).toBe(0);
    restored.advance(11);
    // A tenth of 800 s at 1 Mbit/s.
    const held = expect.closeTo(1e7, 3);
    expect(restored.status()).toMatchObject({
      refillBytes: held,
      tiers: [{ occupancyBytes: held }],
    });
  });

  it('counts viewers out of coverage from then on', async () => {
    const snapshot = ofFormat3(await areaOf({ radio: {} }));
    snapshot.meters.cells = [
      { viewers: 0, requests: 0, blocked: 4, unicastBytes: 0, cachedBytes: 0, airtimeSeconds: 0 },
    ];
    const area = Area.restore(snapshot);
    area.request({ id: 'remote', video: 'v1', sinrDb: -20 }, 1);
    expect(area.status()).toMatchObject({ blocked: 5, outOfCoverage: 1, blockedByMulticast: 0 });
  });

  it("keeps a pooled area's watch curve", async () => {
    const snapshot = ofFormat3(await areaOf({ delivery: { scheme: 'pooled' } }));
    const plays = Array.from({ length: 20 }, (_, band) => 1 / (1 + band));
    snapshot.setup.retention = plays;
    expect(Area.restore(snapshot).planRequest().watching).toEqual({ all: { plays } });
  });
});
