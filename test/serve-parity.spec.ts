import { loadWorkload, syntheticRequests } from '@cellcast/demand';
import { type BurstLine, simulate } from '@cellcast/emulator';
import { actsOf } from '@cellcast/load';
import { parseScenario } from '@cellcast/scenario';
import { startController } from './support/built-controller';
import { ManualTime } from './support/manual-time';
import { describeEachStore, listen, until } from './support/server';

const SECONDS = 600;
const viewers = { leave: 0.3, startMidway: 0.2, pause: 0.2, pauseLength: 20, seek: 0.2 };
const BASE = {
  catalog: { videos: 6, length: 200 },
  demand: { rate: 0.2, viewers },
  delivery: { channels: 14 },
  cache: { size: '20%' },
};
const COHORTS = 'hmsc, in cohorts over three cells';
const SCENARIOS = {
  hmsc: BASE,
  [COHORTS]: { ...BASE, areas: [{ cells: 3 }] },
  'pooled, with layers, a radio, tiers and a fault': {
    ...BASE,
    catalog: { ...BASE.catalog, layers: ['500kbps', '1Mbps'] },
    delivery: { scheme: 'pooled', channels: 14, segment: 10 },
    radio: { bandwidth: 20 },
    tiers: { levels: 2, fanout: 2, size: '20%' },
    faults: [{ at: 300, channels: 3, duration: 100 }],
  },
  'airtime, with moving viewers and a fault': {
    ...BASE,
    demand: { ...BASE.demand, zipf: 2, viewers: { ...viewers, speed: 30 } },
    delivery: { scheme: 'airtime', channels: 14, ahead: 40 },
    radio: { subframes: 2, mcs: 'auto', layout: { sites: 1 } },
    faults: [{ at: 300, channels: 1, duration: 100 }],
  },
};

/** Eighths of a second are exact both in binary and on the controller's clock of milliseconds. */
function inEighths<T>(value: T): T {
  return JSON.parse(JSON.stringify(value), (_, v) =>
    typeof v === 'number' ? Math.ceil(8 * v) / 8 : v,
  );
}

function lineOf(
  { video, start, end, from, to, cell, channel, cached }: BurstLine,
  viewer: unknown,
) {
  const figures = [start, end, from, to, cached].map((figure) => figure.toFixed(6));
  return JSON.stringify([video, ...figures, cell, channel, viewer]);
}

describeEachStore('the controller and the emulator', (newStore) => {
  it.each(Object.entries(SCENARIOS))(
    'send the same for the same requests and times: %s',
    async (name, document) => {
      const scenario = parseScenario(document);
      const untraced = await loadWorkload(scenario);
      const requests = inEighths([...syntheticRequests(scenario, untraced, SECONDS)]);
      if (name === COHORTS) for (const request of requests) request.at -= request.at % 50;
      const trace = {
        requests: requests.length,
        spanSeconds: SECONDS,
        skippedRows: {},
        areas: [],
        cells: [],
        async *batches() {
          yield requests;
        },
      };
      const workload = { ...untraced, trace };
      const expected: string[] = [];
      await simulate(scenario, workload, {
        onLine: (line) => line.type === 'burst' && expected.push(lineOf(line, line.request)),
      });

      const time = new ManualTime();
      const store = await newStore();
      async function start() {
        const controller = await startController({ store, scenario, workload, time });
        return { ...controller, stream: await listen(controller.api, '?types=burst') };
      }
      const runs = [await start()];

      const steps = requests.flatMap((request, viewer) => {
        const { id: video, lengthSeconds } = workload.videos[request.video];
        const { at, quality, from } = request;
        const acts = actsOf(request, lengthSeconds).map(({ after, kind, position }) => ({
          at: at + after,
          viewer,
          kind,
          body: { position },
        }));
        return [{ at, viewer, kind: 'view', body: { video, quality, from } }, ...acts];
      });
      const ids: string[] = [];
      for (const { at, viewer, kind, body } of steps.sort((a, b) => a.at - b.at)) {
        if (at > SECONDS / 2 && runs.length === 1) {
          // A restart on the way must change nothing.
          await runs[0].api.get('/v1/status');
          await runs[0].stop();
          runs.unshift(await start());
        }
        const { api } = runs[0];
        time.seconds = at;
        if (kind === 'view') ids[viewer] = (await api.post('/v1/requests', body)).body.id;
        else if (kind === 'leave') await api.call('DELETE', `/v1/requests/${ids[viewer]}`);
        else await api.post(`/v1/requests/${ids[viewer]}/${kind}`, body);
      }
      time.seconds += SECONDS;
      await runs[0].api.get('/v1/status');
      const heard = () => runs.flatMap(({ stream }) => stream.events);
      await until(() => heard().length >= expected.length, 10_000).finally(() => runs[0].stop());

      const named = (request?: string) =>
        request?.replace(/^[^.]+/, (id) => `r${ids.indexOf(id) + 1}`);
      expect(expected.length).toBeGreaterThan(requests.length);
      expect(
        heard()
          .map((burst) => lineOf(burst, named(burst.request)))
          .sort(),
      ).toEqual(expected.sort());
    },
  );
});
