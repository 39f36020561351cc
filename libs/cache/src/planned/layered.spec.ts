import { scratchFolder } from '../../../../test/support/cli';
import { streamsFor, tiersFor } from '../../../../test/support/tiers';
import { popularLayers } from './layered';

const scratch = scratchFolder();
const streams = streamsFor(2, { coding: 'layers', bitrates: [8, 8, 8, 8] });
/** The paper's 20, 65, 30 and 5 requests for each quality, as requests for each layer. */
const layerRates = [120, 100, 35, 5];
const rates = [...layerRates.map((rate) => 3 * rate), ...layerRates];
const proxy = { topology: 'path', levels: 1, segment: 10 };
const ends = (parts: { stream: number; to: number }[]) =>
  Object.fromEntries(parts.map((p) => [p.stream, p.to]));

it('takes the fewest layers that satisfy more than half', () => {
  expect(popularLayers([20, 65, 30, 5])).toBe(2);
  expect(popularLayers([25, 25, 25, 25])).toBe(3);
  expect(popularLayers([0, 0])).toBe(1);
});

it('shares the room by weight, and fills it segment by segment', async () => {
  // Weights of 3 to 1 share 120 bytes as 90 and 30: nine and three segments of two layers.
  const { caches } = await tiersFor({ ...proxy, size: 120, placement: 'layered' }, streams, rates);
  expect(ends(caches.held('L1-1'))).toEqual({ 0: 50, 1: 40, 4: 20, 5: 10 });
});

it('passes on what a video cannot use', async () => {
  const { caches } = await tiersFor({ ...proxy, size: 360, placement: 'layered' }, streams, rates);
  expect(ends(caches.held('L1-1'))).toEqual({ 0: 100, 1: 100, 4: 80, 5: 80 });
});

it('goes on at the next level where the last one stopped', async () => {
  const { caches } = await tiersFor(
    { ...proxy, levels: 2, size: 120, placement: 'layered' },
    streams,
    rates,
  );
  expect(caches.held('L2-1').slice(0, 2)).toEqual([
    { stream: 0, from: 50, to: 90 },
    { stream: 1, from: 40, to: 90 },
  ]);
});

describe('with the less popular video nine times as far', () => {
  const topology = scratch.write(
    'far.yaml',
    '{caches: [{name: proxy}], origins: [{name: near, delay: 1, videos: [v1]}, {name: far, delay: 9}]}',
  );
  const heldUnder = async (placement: string) =>
    ends(
      (await tiersFor({ topology, segment: 10, size: 160, placement }, streams, rates)).caches.held(
        'proxy',
      ),
    );

  it('gives it three times the room', async () => {
    expect(await heldUnder('layered')).toEqual({ 0: 20, 1: 20, 4: 60, 5: 60 });
  });

  it('keeps every layer and ignores the delay in the baseline', async () => {
    expect(await heldUnder('alllayers')).toEqual({
      0: 30,
      1: 30,
      2: 30,
      3: 30,
      4: 10,
      5: 10,
      6: 10,
      7: 10,
    });
  });

  it('puts it first under DASCache', async () => {
    expect(await heldUnder('dascache')).toEqual({ 4: 100, 5: 60 });
  });
});

it.each([
  ['layered', [2]],
  ['alllayers', [1, 2]],
  ['faststart', [1, 2]],
])('%s holds no rendition of a ladder that nobody asks for', async (placement, held) => {
  const ladder = streamsFor(1, { coding: 'ladder', bitrates: [8, 16, 24, 32] });
  const { heldStreams } = await tiersFor(
    { ...proxy, size: '100%', placement },
    ladder,
    [0, 1, 3, 0],
  );
  expect(heldStreams('L1-1').sort()).toEqual(held);
});
