import { setImmediate as nextTurn } from 'node:timers/promises';
import { Batcher } from './batcher';
import type { Command } from './commands';

const view = (count: number): Command => ({
  op: 'view',
  requests: Array.from({ length: count }, (_, i) => ({ id: `r${i}`, video: 'v1' })),
});

function batcherWithJobs() {
  const jobs: { commands: Command[]; finish(): void }[] = [];
  const batcher = new Batcher(
    (commands) =>
      new Promise((resolve) => {
        const reply = commands.map((_, i) => [{ status: 200, body: `${jobs.length}.${i}` }]);
        jobs.push({ commands, finish: () => resolve(reply) });
      }),
  );
  return { batcher, jobs };
}

describe('Batcher', () => {
  it('puts the commands of one turn in one job, and gives each its own answer', async () => {
    const { batcher, jobs } = batcherWithJobs();
    const answers = Promise.all([batcher.submit(view(1)), batcher.submit(view(5))]);
    await nextTurn();
    expect([jobs.length, batcher.depth]).toEqual([1, 6]);
    jobs[0].finish();
    expect((await answers).map(([{ body }]) => body)).toEqual(['0.0', '0.1']);
    expect(batcher.depth).toBe(0);
  });

  it('puts at most two full batches in a job', async () => {
    const { batcher, jobs } = batcherWithJobs();
    for (const count of [1000, 999, 1000, 1000, 1]) void batcher.submit(view(count));
    await nextTurn();
    expect(jobs.map(({ commands }) => commands.length)).toEqual([2, 2]);
  });

  it('holds commands back while enough jobs are under way, then sends them together', async () => {
    const { batcher, jobs } = batcherWithJobs();
    for (let turn = 0; turn < 20; turn++) {
      void batcher.submit(view(1));
      await nextTurn();
    }
    const underWay = jobs.length;
    expect(underWay).toBeLessThan(5);
    jobs[0].finish();
    while (jobs.length === underWay) await nextTurn();
    expect(jobs[underWay].commands).toHaveLength(20 - underWay);
  });
});
