import { AreaFeed } from './area-feed';

test('what was multicast while the lease was in doubt goes to the sender once it is sure', () => {
  const burst = { stream: 0, channel: 0, start: 0, end: 10, from: 0, to: 10 };
  const area = { now: 0, streams: [{}], multicastOnAir: () => [burst] };
  const context = { config: { speed: 1 }, registry: {}, holdsLeases: () => area.now !== 2 };
  const sent = [];
  const sending = {
    numberingFor: () => ({ sessionOf: () => ({}) }),
    sender: { now: () => 0, send: (work) => sent.push(...work.map(({ from, to }) => [from, to])) },
  };
  const feed = new AreaFeed({ setup: {} }, area, { now: () => 0 }, context, sending);
  jest.spyOn(feed, 'packaged').mockReturnValue({});
  for (area.now of [1, 2, 3]) feed.flush();
  expect(sent).toEqual([
    [0, 1],
    [1, 3],
  ]);
});
