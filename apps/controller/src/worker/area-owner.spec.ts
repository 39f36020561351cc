import { Redis } from 'ioredis';
import { loadWorkload } from '@cellcast/demand';
import { makePlan } from '@cellcast/planner';
import { parseScenario } from '@cellcast/scenario';
import { describeEachStore, until } from '../../../../test/support/server';
import type { Backend } from '../backend/backend';
import { openEmbedded } from '../backend/embedded/open';
import { openRedis } from '../backend/redis/open';
import { readConfig } from '../core/config';
import { EventHub } from '../events/event-hub';
import type { Command, AreaJob } from '../jobs/commands';
import { Replies } from '../jobs/replies';
import { createLogger } from '../core/log';
import { ProcessMetrics } from '../core/process-metrics';
import { firstNetwork } from '../network/network';
import type { PlanPool } from '../planning/plan-pool';
import { Session } from '../store/store-connection';
import { SYSTEM_TIME } from '../writer/clock';

const AREA = '1';
const scenario = parseScenario({ catalog: { videos: 3 }, delivery: { channels: 6 } });
const metrics = new ProcessMetrics();
const view = (id: string): Command => ({ op: 'view', requests: [{ id, video: 'v1' }] });

describeEachStore("an area's owner", (newStore) => {
  let flags: string[];
  let backend: Backend;
  let session: Session;
  let replies: Replies;
  let events: EventHub;

  async function open() {
    const config = readConfig({ [flags[0].slice(2)]: flags[1] }, {});
    backend = await (config.redisUrl ? openRedis : openEmbedded)(flags[1], config);
    events = new EventHub();
    session = await Session.open(
      backend,
      await firstNetwork(scenario, await loadWorkload(scenario)),
      {
        name: 'writer',
        config,
        scenario,
        time: SYSTEM_TIME,
        log: createLogger('silent'),
        metrics,
        events,
        plans: { plan: makePlan } as PlanPool,
      },
    );
    replies = new Replies(backend.bus, 'sender');
    await replies.listen();
    await until(() => session.obstacle === undefined);
  }

  async function close() {
    events.close();
    await session.close();
  }

  const jobOf = (id: string, command: Command, lifeMs = 600_000): AreaJob => ({
    id,
    expiresAt: backend.store.nowMs() + lifeMs,
    replyTo: 'sender',
    revision: 1,
    commands: [command],
  });

  async function deliver(job: AreaJob) {
    const reply = replies.expect(job.id, 60_000);
    await backend.queue.add(AREA, job);
    return JSON.parse((await reply)?.[0][0].body ?? '');
  }

  const status = async () =>
    JSON.parse((await session.dispatcher.submit(AREA, { op: 'status' }))[0].body);

  beforeEach(async () => {
    flags = await newStore();
    await open();
  });
  afterEach(close);

  it('carries out a job once, whether it comes again at once, after a crash or after a drain', async () => {
    const jobs = [
      jobOf('a', view('1-a')),
      jobOf('b', { op: 'fault', fault: { channels: 4 } }),
      jobOf('c', { op: 'replan', changes: {} }),
    ];
    const { streams } = await deliver(jobs[0]);
    for (const job of jobs.slice(1)) await deliver(job);
    const told = (await deliver(jobOf('d', { op: 'viewer', id: '1-a' }))).streams;
    expect(streams).toHaveLength(1);
    for (const between of ['nothing', 'crash', 'drain']) {
      if (between === 'drain') await session.drain();
      if (between !== 'nothing') await close().then(open);
      expect((await deliver(jobs[0])).streams).toEqual(told);
      for (const job of jobs.slice(1)) await deliver(job);
      expect(await status()).toMatchObject({ requests: 1, replans: 1, faults: [{ channels: 4 }] });
    }
  });

  it('does not carry out a job for which nobody waits any more', async () => {
    expect((await deliver(jobOf('late', view('1-late'), -1000))).code).toBe('unavailable');
    expect((await status()).requests).toBe(0);
  });

  it('acknowledges nothing that it could not store, and goes on from what it did store', async () => {
    await deliver(jobOf('a', view('1-a')));
    jest.spyOn(backend.store, 'append').mockRejectedValueOnce(new Error('disk full'));
    expect((await deliver(jobOf('b', view('1-b')))).id).toBe('1-b');
    await close().then(open);
    expect((await status()).requests).toBe(2);
  });

  it('waits out a store that is busy with a large write', async () => {
    if (flags[0] === '--redis') {
      const other = new Redis(flags[1]);
      await other.client('PAUSE', 3000).finally(() => other.disconnect());
    }
    const outOfTurn = backend.store.appendRegistry(1000, 'x'.repeat(6e7), false);
    expect(await Promise.race([outOfTurn, session.lost])).toBe(false);
  });

  it('keeps its journal short by taking snapshots', async () => {
    const requests = Array(1000).fill({ id: '1-x', video: 'unknown' });
    for (let job = 0; job < 60; job++)
      await session.dispatcher.submit(AREA, { op: 'view', requests });
    await until(async () => (await backend.store.readJournal(AREA, 0, 100)).length <= 10);
  });

  it('keeps the log of catalogue edits short, with the catalogue whole', async () => {
    const video = (id: string) => ({
      id,
      lengthSeconds: 60,
      coding: 'single' as const,
      bitrates: [1e6],
    });
    for (let i = 0; i < 1010; i++) {
      await session.directory.edit(() => ({
        op: 'put-video',
        video: video(`extra${i % 5}`),
        rate: i / 1000,
      }));
    }
    expect((await backend.store.readRegistry(0)).length).toBeLessThan(20);
    const before = [...session.directory.catalog];
    await close().then(open);
    expect([...session.directory.catalog]).toEqual(before);
    expect(before).toHaveLength(8);
  });
});
