import type { TimelineDocument } from '@cellcast/wire';
import { SceneMaker } from './scene';

const burst = (channel: number, start: number, from: number, to: number) => ({
  level: 1,
  channel,
  start,
  end: start + to - from,
  from,
  to,
});
const viewer = (id: string, at: number) => ({ id, at, endsAt: at + 128, streams: [{ level: 1 }] });
const activity = (bursts: object[], viewers: object[] = []) =>
  ({ video: { length: 128 }, bursts, viewers }) as TimelineDocument;

describe("the timeline's scene", () => {
  const head = [burst(0, 0, 0, 32), burst(3, 20, 0, 32), burst(0, 40, 0, 32)];
  const loops = [burst(2, 0, 64, 128), burst(1, 0, 32, 64), burst(1, 32, 32, 50)];

  it('gives each part its lanes, in the order of the video', () => {
    expect(new SceneMaker(1, false).make(activity([...loops, ...head])).parts).toEqual([
      { label: '0:00–0:32', kind: 'Staggered', lane: 0, lanes: 2 },
      { label: '0:32–1:04', kind: 'Loop', lane: 2, lanes: 1 },
      { label: '1:04–2:08', kind: 'Loop', lane: 3, lanes: 1 },
    ]);
  });

  it('keeps a channel in its lane when an older one scrolls away', () => {
    const maker = new SceneMaker(1, false);
    maker.make(activity(head));
    expect(maker.make(activity(head.slice(1))).multicast.map(({ lane }) => lane)).toEqual([1, 0]);
  });

  it("puts a patch in its viewer's lane, also after a seek", () => {
    const patch = { ...burst(0, 9, 0, 4), channel: undefined, request: 'b.1' };
    const scene = new SceneMaker(1, false).make(
      activity([patch], [viewer('a', 1), viewer('b', 9)]),
    );
    expect(scene).toMatchObject({ multicast: [], unicast: [{ lane: 1 }] });
  });

  it('places pooled segments by the doubling of their position', () => {
    const scene = new SceneMaker(1, true).make(activity([burst(7, 0, 4, 8), burst(9, 0, 64, 128)]));
    expect(scene.multicast).toMatchObject([
      { lane: 3, endLane: 4 },
      { lane: 7, endLane: 8 },
    ]);
  });
});
