import { Pacer } from './pacer';

it('lets other work in after each 50 ms of jobs, and keeps their order', async () => {
  let nowMs = 0;
  const clock = jest.spyOn(performance, 'now').mockImplementation(() => nowMs);
  const pacer = new Pacer();
  const order: (number | string)[] = [];
  setImmediate(() => order.push('other'));
  const job = (i: number) => pacer.run(() => order.push(i) && (nowMs += 20));
  await Promise.all([1, 2, 3, 4, 5].map(job)).finally(() => clock.mockRestore());
  expect(order).toEqual([1, 2, 3, 'other', 4, 5]);
});
