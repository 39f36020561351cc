import { publicData } from '../../../../test/support/cli';
import { parseManifest, readManifest } from './read';

const mpd = (body: string, attributes = 'mediaPresentationDuration="PT1M30S"') =>
  `<MPD ${attributes}>\n<Period>\n${body}</Period></MPD>`;
const videoSet = (body: string, codecs = 'avc1') =>
  `<AdaptationSet mimeType="video/mp4" codecs="${codecs}">${body}</AdaptationSet>`;
const rendition = (bandwidth: number | string, more = '') =>
  `<Representation bandwidth="${bandwidth}" ${more}/>`;
const playlist = (...variants: string[]) =>
  `#EXTM3U\n${variants.map((one) => `#EXT-X-STREAM-INF:${one}\n`).join('')}`;
const read = (text: string) => parseManifest(text, 'm');

test('DASH gives the video renditions of one codec, without sound, thumbnails or trick play', () => {
  const body = [
    `<AdaptationSet contentType="audio">${rendition(64_000)}</AdaptationSet>`,
    videoSet(rendition(900_000) + rendition(300_000)),
    `<AdaptationSet>${rendition(2_000_000, 'mimeType="video/mp4" codecs="avc3"')}</AdaptationSet>`,
    videoSet(rendition(500_000), 'hvc1'),
    videoSet(
      `<EssentialProperty schemeIdUri="http://dashif.org/guidelines/trickmode"/>${rendition(50_000)}`,
    ),
    `<AdaptationSet mimeType="image/jpeg">${rendition(12_000, 'width="3200"')}</AdaptationSet>`,
  ];
  expect(read(`\n<?xml version="1.0"?>${mpd(body.join(''))}`)).toEqual({
    coding: 'ladder',
    bitrates: [300_000, 900_000, 2_000_000],
    lengthSeconds: 90,
    notes: [expect.stringContaining('several codecs')],
  });
});

test('DASH representations that depend on each other are layers', () => {
  const layers = videoSet(
    rendition(500_000, 'id="a"') + rendition(800_000, 'dependencyId="a" codecs="svc1"'),
  );
  expect(read(mpd(layers))).toMatchObject({ coding: 'layers', bitrates: [500_000, 800_000] });
});

test('the longest DASH period gives the ladder, and all give the length', () => {
  const period = (duration: string, bandwidth: number) =>
    `<d:Period duration="${duration}">${videoSet(rendition(bandwidth))}</d:Period>`;
  const text = `<d:MPD xmlns:d="urn:mpeg:dash:schema:mpd:2011">${period('PT30S', 1e5)}${period('PT1H', 2e5)}</d:MPD>`;
  expect(read(text)).toMatchObject({ bitrates: [2e5], lengthSeconds: 3630 });
});

test('HLS gives each picture once, by BANDWIDTH', () => {
  const text = playlist(
    'AVERAGE-BANDWIDTH=700000,BANDWIDTH=900000,CODECS="mp4a.40.2,avc1.4d401e",AUDIO="a"\nhigh.m3u8',
    'CODECS="avc1.4d401e,ec-3",BANDWIDTH=1100000,AUDIO="b"\nhigh.m3u8',
    'BANDWIDTH=300000,RESOLUTION=320x180\n\nlow.m3u8',
    'BANDWIDTH=300000,RESOLUTION=320x180\nbackup/low.m3u8',
    'BANDWIDTH=64000,CODECS="mp4a.40.2"\nsound.m3u8',
  );
  expect(read(text.replaceAll('\n', '\r\n')).bitrates).toEqual([300_000, 900_000]);
  expect(read(playlist('BANDWIDTH=200000\na', 'BANDWIDTH=100000\nb')).bitrates).toEqual([
    100_000, 200_000,
  ]);
});

test.each([
  ['', 'm is empty'],
  ['hello', 'name a DASH MPD'],
  ['<html></html>', 'root is "html"'],
  [mpd(videoSet(rendition(1e5))).slice(0, -8), /line 3: the XML is broken/],
  [mpd(videoSet('<Representation/>')), 'line 3: a Representation has no bandwidth'],
  [mpd(videoSet(rendition('fast'))), 'has the bandwidth "fast"'],
  [
    mpd(videoSet(rendition(1e5)), 'mediaPresentationDuration="long"'),
    'cannot read the mediaPresentationDuration',
  ],
  [mpd(''), 'no video Representation'],
  [
    `<!DOCTYPE MPD [<!ENTITY b "100000">]>${mpd(videoSet(rendition('&b;')))}`,
    'entities, which are not expanded',
  ],
  [`<!DOCTYPE MPD SYSTEM "mpd.dtd">${mpd(videoSet(rendition('&b;')))}`, 'undefined entity'],
  [`<MPD>${'<a>'.repeat(100_000)}`, 'nested more than 64 deep'],
  [
    mpd(videoSet(Array.from({ length: 65 }, (_, i) => rendition(1e5 + i)).join(''))),
    'limit of 64 renditions',
  ],
  ['#EXTM3U\n#EXTINF:4,\na.ts', 'name the master playlist'],
  [playlist('RESOLUTION=1x1\na'), 'line 2: a variant has no BANDWIDTH'],
  [playlist('BANDWIDTH=100000'), 'no URI follows'],
  [playlist('BANDWIDTH=64000,CODECS="mp4a.40.2"\na'), 'only audio'],
  ['{"bitrates_kbps": [1]}', 'segment_duration_ms: is missing'],
])('a broken manifest is refused with its cause (%#)', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

const data = publicData('data');
data.describe('published manifests', () => {
  // The figures are read off the files.
  test.each([
    [
      'manifests/bbb_30fps.mpd',
      634.566,
      [254320, 507246, 759798, 1013310, 1254758, 1883700, 3134488, 4952892, 9914554, 14931538],
    ],
    ['manifests/envivio.mpd', 193.68, [300e3, 750e3, 1200e3, 1850e3, 2850e3, 4300e3]],
    ['manifests/brightcove.m3u8', undefined, [240e3, 440e3, 1928e3]],
    [
      'manifests/master-fmp4.m3u8',
      undefined,
      [538201, 904744, 1276223, 2215219, 3170746, 4682666, 6181885, 7976430],
    ],
    ['sabre/bbb4k.json', 597, [1e6, 2.5e6, 5e6, 8e6, 16e6, 35e6]],
  ])('%s', (name, seconds, renditions) => {
    const { lengthSeconds, bitrates } = readManifest(`${data.path}/${name}`);
    expect([lengthSeconds, bitrates]).toEqual([seconds, renditions]);
  });
});

test('the last DASH period lasts until the end, or is open-ended', () => {
  const periods = (...starts: string[]) =>
    starts
      .map((start, i) => `<Period ${start}>${videoSet(rendition(1e5 * (i + 1)))}</Period>`)
      .join('');
  const ladder = (attributes: string, body: string) =>
    read(`<MPD ${attributes}>${body}</MPD>`).bitrates;
  expect(ladder('mediaPresentationDuration="PT61M"', periods('', 'start="PT1H"'))).toEqual([1e5]);
  expect(ladder('mediaPresentationDuration="PT1H"', periods('duration="PT9S"', ''))).toEqual([2e5]);
  expect(ladder('', periods('', 'start="PT9S"'))).toEqual([2e5]);
});

test('hev1 and hvc1 are one codec', () => {
  const body = videoSet(rendition(1e5), 'hev1.1.6') + videoSet(rendition(2e5), 'hvc1.1.6');
  expect(read(mpd(body))).toMatchObject({ bitrates: [1e5, 2e5], notes: [] });
});

test('HLS may be as loose as players allow', () => {
  const text =
    '# by hand\n  #ext-x-stream-inf: bandwidth = "100000.9"\na\n#EXT-X-STREAM-INF:AVERAGE-BANDWIDTH=200000\nb';
  expect(read(text)).toMatchObject({
    bitrates: [1e5, 2e5],
    notes: [expect.stringContaining('AVERAGE-BANDWIDTH stands in')],
  });
});
