import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '@cellcast/kit';
import { sets } from './support/cli';
import { Crowd } from './support/crowd';
import { describeEachStore, serve, until } from './support/server';

const KILLS = 20;
const CAP = 20;

describeEachStore('durability', (newStore) => {
  it(`loses and doubles nothing in ${KILLS} kills under load, and keeps under the cap`, async () => {
    const scenario = sets({
      'delivery.channels': CAP,
      'catalog.length': '10h',
      'areas.0.id': 'default',
      'areas.1.id': 'unkeyed',
    });
    const flags = [...(await newStore()), '--lease', '500ms', '--speed', '50', ...scenario];
    let server = await serve(flags);
    const crowds = [
      new Crowd(() => server, ['default'], true),
      new Crowd(() => server, ['unkeyed'], false),
    ];
    const random = new Random(5);
    for (let kill = 0; kill < KILLS; kill++) {
      const admitted = crowds.map((crowd) => crowd.admitted.size);
      await until(() => crowds.every((crowd, i) => crowd.admitted.size > admitted[i]));
      expect((await server.get('/v1/areas/default/channels')).body.total).toBeLessThanOrEqual(CAP);
      await sleep(100 * random.next());
      await server.stop('SIGKILL');
      server = await serve(flags);
    }
    for (const crowd of crowds) await crowd.stop();
    for (const crowd of crowds) await crowd.expectNoneLostOrDoubled();
    for (const { peakChannels } of (await server.get('/v1/status')).body.areas) {
      expect(peakChannels).toBeGreaterThan(CAP / 2);
      expect(peakChannels).toBeLessThanOrEqual(CAP);
    }
    await server.stop();
  }, 360_000);
});
