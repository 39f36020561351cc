import type { INestApplication } from '@nestjs/common';
import { Redis } from 'ioredis';
import { ManualTime } from '../../../../test/support/manual-time';
import { nestApp } from '../../../../test/support/nest-app';
import { describeEachStore, until } from '../../../../test/support/server';
import type { Backend } from '../store/backend/backend';
import type { AreaJob, Command } from '../store/jobs/commands';
import { Replies } from '../store/jobs/replies';
import type { StoreConnection } from '../store/store-connection';
import { StoreConnector } from '../store/store-connector';
import { PlanPool } from './planning/plan-pool';
import { WorkerService } from './worker.service';

const AREA = '1';
const view = (id: string): Command => ({ op: 'view', requests: [{ id, video: 'v1' }] });
const video = (id: string) => ({
  id,
  lengthSeconds: 60,
  coding: 'single' as const,
  bitrates: [1e6],
});

describeEachStore("an area's owner", (newStore) => {
  let flags: string[];
  let app: INestApplication;
  let connection: StoreConnection;
  let backend: Backend;
  let replies: Replies;
  let time: ManualTime;

  async function open() {
    ({ app } = await nestApp({ flags: { [flags[0].slice(2)]: flags[1] }, time }));
    await app.init();
    connection = await until(() => app.get(StoreConnector).connection);
    backend = connection.backend;
    replies = new Replies(backend.bus, 'sender');
    await replies.listen();
  }

  /** As in a crash: the store goes first, so no snapshot is written. */
  async function close() {
    const store = app.get(StoreConnector);
    store.stopReconnecting();
    await store.disconnect();
    await app.close();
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
    JSON.parse((await connection.dispatcher.submit(AREA, { op: 'status' }))[0].body);

  beforeEach(async () => {
    flags = await newStore();
    time = new ManualTime();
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
      if (between === 'drain') await app.get(WorkerService).releaseAreas();
      if (between !== 'nothing') await close().then(open);
      expect((await deliver(jobs[0])).streams).toEqual(told);
      for (const job of jobs.slice(1)) await deliver(job);
      expect(await status()).toMatchObject({ requests: 1, replans: 1, faults: [{ channels: 4 }] });
    }
  });

  it('loses and doubles nothing in 10 crashes with jobs under way', async () => {
    for (let crash = 0; crash < 10; crash++) {
      const jobs = [...'abcde'].map((name) => jobOf(name + crash, view(`1-${name}${crash}`)));
      // The crash comes after a different job's answer each time, with the later ones anywhere on their way.
      const last = crash % jobs.length;
      const told = await Promise.all(jobs.slice(0, last + 1).map(deliver));
      for (const job of jobs.slice(last + 1)) await backend.queue.add(AREA, job);
      await close().then(open);
      for (const { id, streams } of told)
        expect((await deliver(jobOf(`ask-${id}`, { op: 'viewer', id }))).streams).toEqual(streams);
      await Promise.all(jobs.map(deliver));
      expect((await status()).requests).toBe(jobs.length * (crash + 1));
      time.seconds += 1;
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
    expect(await Promise.race([outOfTurn, connection.lost])).toBe(false);
  });

  it('keeps its journal short by taking snapshots', async () => {
    const requests = Array(1000).fill({ id: '1-x', video: 'unknown' });
    for (let job = 0; job < 60; job++) {
      await connection.dispatcher.submit(AREA, { op: 'view', requests });
      time.seconds += 0.1;
    }
    await until(async () => (await backend.store.readJournal(AREA, 0, 100)).length <= 10);
  });

  it('takes a snapshot of a short journal once it is five minutes old', async () => {
    const written = jest.spyOn(backend.store, 'writeSnapshot');
    await deliver(jobOf('a', view('1-a')));
    time.seconds = 299;
    await status();
    expect(written).not.toHaveBeenCalled();
    time.seconds = 301;
    await until(async () => (await backend.store.readJournal(AREA, 0, 100)).length === 0);
    expect(written).toHaveBeenCalledTimes(1);
  });

  it('plans when the catalogue has been quiet for 0.5 s, and 10 s after a plan that failed', async () => {
    const planned = jest.spyOn(app.get(PlanPool), 'plan').mockRejectedValueOnce(new Error('no'));
    await connection.registry.edit(() => ({ op: 'put-video', video: video('new'), rate: 1 }));
    const tries = [];
    for (const seconds of [1, 1.4, 1.6, 5, 11.5, 11.7, 12.3]) {
      time.seconds = seconds;
      await status();
      tries.push(planned.mock.calls.length);
    }
    expect(tries).toEqual([0, 0, 1, 1, 1, 1, 2]);
    await until(async () => (await status()).replans === 1);
  });

  it('keeps the log of catalogue edits short, with the catalogue whole', async () => {
    for (let i = 0; i < 1010; i++) {
      await connection.registry.edit(() => ({
        op: 'put-video',
        video: video(`extra${i % 5}`),
        rate: i / 1000,
      }));
    }
    expect((await backend.store.readRegistry(0)).length).toBeLessThan(20);
    const before = [...connection.registry.catalog];
    await close().then(open);
    expect([...connection.registry.catalog]).toEqual(before);
    expect(before).toHaveLength(8);
  });
});
