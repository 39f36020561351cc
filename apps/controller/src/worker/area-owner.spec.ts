import type { INestApplication } from '@nestjs/common';
import { Redis } from 'ioredis';
import { nestApp } from '../../../../test/support/nest-app';
import { describeEachStore, until } from '../../../../test/support/server';
import type { Backend } from '../store/backend/backend';
import type { AreaJob, Command } from '../store/jobs/commands';
import { Replies } from '../store/jobs/replies';
import type { StoreConnection } from '../store/store-connection';
import { StoreConnector } from '../store/store-connector';
import { WorkerService } from './worker.service';

const AREA = '1';
const view = (id: string): Command => ({ op: 'view', requests: [{ id, video: 'v1' }] });

describeEachStore("an area's owner", (newStore) => {
  let flags: string[];
  let app: INestApplication;
  let connection: StoreConnection;
  let backend: Backend;
  let replies: Replies;

  async function open() {
    ({ app } = await nestApp({ flags: { [flags[0].slice(2)]: flags[1] } }));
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
    for (let job = 0; job < 60; job++)
      await connection.dispatcher.submit(AREA, { op: 'view', requests });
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
