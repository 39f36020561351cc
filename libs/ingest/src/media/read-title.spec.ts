import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { isInputError } from '@cellcast/kit';
import { bytesFrom, profileOf } from '@cellcast/video';
import { scratchFolder } from '../../../../test/support/cli';
import { type MeasuredTitle, readManifestTitle, readTitleFiles } from './read-title';

const scratch = scratchFolder();
scratch.write('outside.m4s', 'x');

/** A number is a file of that many bytes. The first file is the manifest. */
function titleWith(files: Record<string, string | number>) {
  const folder = mkdtempSync(join(scratch.folder, 'title-'));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(
      join(folder, path),
      typeof content === 'number' ? Buffer.alloc(content) : content,
    );
  }
  return join(folder, Object.keys(files)[0]);
}

const measure = (path: string) => readManifestTitle(path).measured as MeasuredTitle;
const pathsOf = (path: string, level = 1) =>
  readTitleFiles(measure(path).media[0], 1).renditions[level - 1].segments.map((files) =>
    files.map((file) => file.path),
  );
const mpd = (sets: string, seconds = 4) =>
  `<MPD type="static" mediaPresentationDuration="PT${seconds}S"><Period>${sets}</Period></MPD>`;
const template = (media = '$RepresentationID$/$Number$.m4s') =>
  `<SegmentTemplate duration="2" initialization="$RepresentationID$/i.mp4" media="${media}"/>`;
const set = (type: string, inside: string, ...ids: [string, number][]) =>
  `<AdaptationSet contentType="${type}">${inside}${ids.map(([id, rate]) => `<Representation id="${id}" bandwidth="${rate}"/>`).join('')}</AdaptationSet>`;
const filesOf = (id: string, bytes: number) => ({
  [`${id}/i.mp4`]: 10,
  [`${id}/1.m4s`]: bytes,
  [`${id}/2.m4s`]: 2 * bytes,
});

const LADDER = mpd(
  set('video', template(), ['hi', 9000], ['lo', 3000]) +
    set('audio', template(), ['en', 100], ['en2', 200]) +
    set('audio', template(), ['fr', 100]),
);
const LADDER_FILES = {
  ...filesOf('hi', 3000),
  ...filesOf('lo', 1000),
  ...filesOf('en', 100),
  ...filesOf('fr', 100),
  'en/3.m4s': 20,
};
const playlist = (...names: string[]) =>
  `#EXTM3U\n${names.map((name) => `#EXTINF:2,\n${name}\n`).join('')}#EXT-X-ENDLIST\n`;
const MASTER =
  '#EXTM3U\n#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="en",URI="a/p.m3u8"\n#EXT-X-STREAM-INF:BANDWIDTH=900,AUDIO="a"\nhi/p.m3u8\n#EXT-X-STREAM-INF:BANDWIDTH=300,AUDIO="a"\nlo/p.m3u8\n#EXT-X-I-FRAME-STREAM-INF:BANDWIDTH=9,URI="i.m3u8"\n';
const MASTER_FILES = {
  'hi/p.m3u8': playlist('1.ts?t=1', 'a%20b.ts'),
  'hi/1.ts': 500,
  'hi/a b.ts': 500,
  'lo/p.m3u8': playlist('../1.ts', '2.ts'),
  '1.ts': 100,
  'lo/2.ts': 100,
  'a/p.m3u8': playlist('1.aac', '2.aac'),
  'a/1.aac': 10,
  'a/2.aac': 10,
};

describe('a title with its segments beside it', () => {
  it('in DASH has a stream for each picture, with one sound of each set and the last few samples', () => {
    const path = titleWith({ 'a.mpd': LADDER, ...LADDER_FILES });
    expect(measure(path)).toMatchObject({ lengthSeconds: 4, bitrates: [2 * 3650, 2 * 9650] });
    expect(measure(path).media[0]).toMatchObject({
      segmentSeconds: 2,
      peakBitsPerSecond: 4 * 2420,
      profile: [0, 1230, 3650],
    });
    expect(pathsOf(path)).toEqual([
      ['lo/i.mp4', 'en/i.mp4', 'fr/i.mp4', 'lo/1.m4s', 'en/1.m4s', 'fr/1.m4s'],
      ['lo/2.m4s', 'en/2.m4s', 'en/3.m4s', 'fr/2.m4s'],
    ]);
    expect(
      readTitleFiles(measure(path).media[0], 1)
        .keeping(new Set(['lo', 'en']))
        .match(/id="\w+"|<AdaptationSet/g),
    ).toEqual(['<AdaptationSet', 'id="lo"', '<AdaptationSet', 'id="en"']);
    expect(readManifestTitle(path, false)).toEqual({
      bitrates: [3000, 9000],
      coding: 'ladder',
      lengthSeconds: 4,
      notes: [],
    });
  });

  it('with a timeline has its short last segment sent with the one before', () => {
    const timeline =
      '<SegmentTemplate timescale="10" media="$Time$.m4s"><SegmentTimeline><S t="5" d="20" r="1"/><S d="1"/></SegmentTimeline></SegmentTemplate>';
    const path = titleWith({
      'a.mpd': mpd(set('video', timeline, ['v', 9]), 4.1),
      '5.m4s': 200,
      '25.m4s': 110,
      '45.m4s': 100,
    });
    expect(pathsOf(path)).toEqual([['5.m4s'], ['25.m4s', '45.m4s']]);
    expect(measure(path).media[0].peakBitsPerSecond).toBeCloseTo(800, -1);
  });

  it.each([
    [
      'a template from the set, with a base and a first number of its own',
      '<BaseURL>a/</BaseURL><SegmentTemplate duration="2" media="$Bandwidth$$$$Number%02d$"/>',
      '<BaseURL> b/ </BaseURL><BaseURL>http://cdn.invalid/</BaseURL><SegmentTemplate startNumber="0" endNumber="1"/>',
      [['a/b/9$00'], ['a/b/9$01']],
    ],
    [
      'a timeline that repeats until its next entry, and until the end',
      '<SegmentTemplate media="t$Time$"><SegmentTimeline><S d="4"/></SegmentTimeline></SegmentTemplate>',
      '<SegmentTemplate><SegmentTimeline><S d="1" r="-1"/><S t="2" d="1" r="-1"/></SegmentTimeline></SegmentTemplate>',
      [['t0'], ['t1'], ['t2'], ['t3']],
    ],
    [
      'a list',
      '<SegmentList duration="20" timescale="10"><Initialization sourceURL="i"/></SegmentList>',
      '<SegmentList><SegmentURL media="x"/><SegmentURL media="y"/></SegmentList>',
      [['i', 'x'], ['y']],
    ],
  ])('in DASH may have %s', (_, inSet, own, paths) => {
    const text = mpd(
      `<AdaptationSet contentType="video">${inSet}<Representation id="v" bandwidth="9">${own}</Representation></AdaptationSet>`,
    );
    const files = Object.fromEntries(paths.flat().map((path) => [path, 9]));
    expect(pathsOf(titleWith({ 'a.mpd': text, ...files }))).toEqual(paths);
  });

  it('in DASH is that of the ladder, where trick play has the same bandwidth', () => {
    const trick = `<EssentialProperty schemeIdUri="trickmode"/>${template()}`;
    const text = mpd(set('video', trick, ['t', 9]) + set('video', template(), ['v', 9]));
    expect(
      pathsOf(titleWith({ 'a.mpd': text, ...filesOf('t', 5), ...filesOf('v', 5) }))[1],
    ).toEqual(['v/2.m4s']);
  });

  it('in DASH keeps the text of what is received, whatever its line ends and letters', () => {
    const kept = set('video', `\r\n<!-- é😀 -->${template()}`, ['lo', 3000]);
    const text = `\n<?xml version="1.0" encoding="latin1"?>${mpd(kept + set('video', template(), ['hi', 9000]))}`;
    const [media] = measure(titleWith({ 'a.mpd': text, ...LADDER_FILES })).media;
    expect(readTitleFiles(media, 1).keeping(new Set(['lo']))).toBe(
      `<?xml version="1.0" encoding="UTF-8"?>\n${mpd(kept)}\n`,
    );
  });

  it('in HLS has its playlists followed, and keeps only the variant that is received', () => {
    const path = titleWith({ 'a.m3u8': MASTER, ...MASTER_FILES });
    expect([pathsOf(path, 1), pathsOf(path, 2)[1]]).toEqual([
      [
        ['1.ts', 'a/1.aac'],
        ['lo/2.ts', 'a/2.aac'],
      ],
      ['hi/a b.ts', 'a/2.aac'],
    ]);
    expect(
      readTitleFiles(measure(path).media[0], 1).keeping(new Set(['lo/p.m3u8', 'a/p.m3u8'])),
    ).toBe(
      MASTER.split('\n')
        .filter((_, i) => ![2, 3, 6].includes(i))
        .join('\n'),
    );
  });

  it('is refused once its files have changed', () => {
    const path = titleWith({ 'a.m3u8': playlist('1.ts'), '1.ts': 9 });
    const [media] = measure(path).media;
    writeFileSync(join(dirname(path), '1.ts'), 'x');
    expect(() => readTitleFiles(media, 1)).toThrow('have changed');
  });

  it('has its bytes counted within a hundredth from a short profile, however long it is', () => {
    const sizes = Array.from(
      { length: 5000 },
      (_, k) => 1000 + 500 * Math.sin(k / 300) + 300 * Math.sin(k * k),
    );
    const stream = {
      lengthSeconds: 10_000,
      bitsPerSecond: 0,
      media: { segmentSeconds: 2, profile: profileOf(sizes) },
    } as never;
    expect(profileOf(sizes).length).toBeLessThan(250);
    for (const end of [1, 40, 64, 333, 2501, 5000])
      expect(
        Math.abs(bytesFrom(stream, 0, 2 * end) / sizes.slice(0, end).reduce((a, b) => a + b) - 1),
      ).toBeLessThan(0.01);
  });
});

describe('a manifest gives no media', () => {
  const withSecond = (name: string) => ({
    'a.m3u8': '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=9\np.m3u8\n',
    'p.m3u8': playlist('1.ts', name),
    '1.ts': 9,
  });

  it.each([
    '../outside.m4s',
    '%2e%2e/outside.m4s',
    '..%2Foutside.m4s',
    'a/..%5C..%5Coutside.m4s',
    join(scratch.folder, 'outside.m4s'),
    `file://${scratch.folder}/outside.m4s`,
    'http://cdn.invalid/2.ts',
    '//cdn.invalid/2.ts',
  ])('if it names %s', (name) => {
    expect(measure(titleWith(withSecond(name)))).toEqual({
      isFault: true,
      reason: expect.stringContaining('never read'),
    });
  });

  it('if a link leads out of its folder', () => {
    const path = titleWith(withSecond('up/outside.m4s'));
    symlinkSync(scratch.folder, join(dirname(path), 'up'));
    expect(measure(path)).toEqual({
      isFault: true,
      reason: expect.stringContaining('a link out of'),
    });
  });

  it.each([
    ['"2.ts" is missing', true, withSecond('2.ts')],
    ['is not a plain file', true, { ...withSecond('2.ts'), '2.ts/x': 1 }],
    ['lists no segment', true, { ...withSecond(''), 'p.m3u8': '' }],
    ['no #EXT-X-ENDLIST', true, { ...withSecond(''), 'p.m3u8': '#EXTM3U\n#EXTINF:2,\n1.ts\n' }],
    ['are not beside it', false, { 'a.mpd': LADDER }],
    [
      'never read',
      false,
      { 'a.mpd': mpd(set('video', template('https://cdn.invalid/$Number$'), ['v', 9])) },
    ],
    [
      'several periods',
      true,
      { 'a.mpd': LADDER.replace('</MPD>', '<Period duration="PT1S"/></MPD>'), ...LADDER_FILES },
    ],
    [
      'byte ranges',
      true,
      {
        'a.mpd': mpd(
          set('video', '<BaseURL>v.mp4</BaseURL><SegmentBase indexRange="0-1"/>', ['v', 9]),
        ),
        'v.mp4': 9,
      },
    ],
    ['a live manifest', true, { 'a.mpd': LADDER.replace('static', 'dynamic'), ...LADDER_FILES }],
    ['have one id', true, { 'a.mpd': LADDER.replace('"en2"', '"en"'), ...LADDER_FILES }],
    ['either a duration or', false, { 'a.mpd': mpd(set('video', '<SegmentList/>', ['v', 9])) }],
    [
      'more than the limit',
      false,
      {
        'a.mpd': mpd(
          set(
            'video',
            '<SegmentTemplate media="$Number$"><SegmentTimeline><S d="1" r="9000000000"/></SegmentTimeline></SegmentTemplate>',
            ['v', 9],
          ),
        ),
      },
    ],
  ])('and says: %s', (cause, isFault, files) => {
    expect(measure(titleWith(files))).toEqual({ isFault, reason: expect.stringContaining(cause) });
  });
});

it('a damaged manifest is measured soundly, passed over or refused', () => {
  const paths = [
    titleWith({ 'a.mpd': LADDER, ...LADDER_FILES }),
    titleWith({ 'a.m3u8': MASTER, ...MASTER_FILES }),
    titleWith({ 'a.m3u8': '', '1.ts': 5, '2.ts': 5 }),
  ];
  const texts = [LADDER, MASTER, playlist('1.ts', '2.ts')];
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(3),
    fc.constantFrom('', '0', '-', '9999999', '.', 'e9', '/', '\n', '%', '"', '$'),
  );
  fc.assert(
    fc.property(fc.nat(2), fc.array(edit, { minLength: 1, maxLength: 3 }), (which, edits) => {
      const damaged = edits.reduce(
        (text, [at, cut, put]) =>
          text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut),
        texts[which],
      );
      writeFileSync(paths[which], damaged);
      let measured;
      try {
        measured = measure(paths[which]);
      } catch (error) {
        return expect(isInputError(error)).toBe(true);
      }
      const figures = measured?.media
        ? [
            measured.lengthSeconds,
            ...measured.bitrates,
            ...measured.media.map((one) => one.peakBitsPerSecond),
          ]
        : [];
      expect(figures.filter((figure) => !(figure > 0 && figure < Infinity))).toEqual([]);
    }),
    { numRuns: 500 },
  );
});
