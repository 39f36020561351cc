import { cutAtSegments } from './segment-cuts';

const streamOf = (lengthSeconds: number, segmentSeconds: number) =>
  ({ lengthSeconds, media: { segmentSeconds } }) as never;

describe('a layout of a title with media', () => {
  it('has its doubling loops moved up to segment boundaries', () => {
    // Uncut, the loops begin at 12.5, 25 and 50 s.
    const { layout, loops } = cutAtSegments(
      { scheme: 'HFM', headSeconds: 12.5, staggeredChannels: 2, loopChannels: 3 },
      streamOf(100, 4),
    );
    expect(layout.headSeconds).toBe(16);
    expect(loops).toEqual([
      { from: 16, to: 28, pace: 12 / 16 },
      { from: 28, to: 52, pace: 24 / 28 },
      { from: 52, to: 100, pace: 48 / 52 },
    ]);
  });

  it('has one loop for a segment, where it had shorter ones', () => {
    const { loops } = cutAtSegments(
      { scheme: 'HB', headSeconds: 1, staggeredChannels: 0, loopChannels: 11 },
      streamOf(12, 4),
    );
    expect(loops).toEqual([
      { from: 4, to: 8, pace: 1 },
      { from: 8, to: 12, pace: 0.5 },
    ]);
  });
});
