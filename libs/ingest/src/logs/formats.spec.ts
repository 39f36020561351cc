import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { ROOT } from '../../../../test/support/cli';
import { inputFiles } from '../../../../test/support/inputs';
import {
  type Fetch,
  FETCH_WRITERS,
  type Play,
  PLAY_WRITERS,
} from '../../../../test/support/log-writers';
import { KNOWN_FORMATS } from './formats/known';

const { trace } = inputFiles();

const START = Date.UTC(2026, 2, 14, 23, 58) / 1000;
const SEGMENT_SECONDS = 4;

const viewings = fc
  .array(
    fc.record({
      after: fc.integer({ min: 1, max: 60 }),
      video: fc.constantFrom('news', 'the-initiation', '007', 'cup_final'),
      segments: fc.integer({ min: 1, max: 6 }),
    }),
    { minLength: 2, maxLength: 8 },
  )
  .map((all) => {
    let at = START;
    return all.map(({ after, video, segments }, viewer): Play => ({
      at: (at += after),
      viewer,
      video,
      watched: segments * SEGMENT_SECONDS,
    }));
  });

/** A manifest and the segments for each viewing, and two fetches that do not count. */
function fetchesOf(plays: Play[]): Fetch[] {
  return plays
    .flatMap(({ at, viewer, video, watched }) => {
      const address = viewer % 3 === 2 ? `2001:db8::${viewer}` : `192.0.2.${viewer + 1}`;
      const fetch = (offset: number, file: string, status = 200, method = 'GET') => ({
        at: at + offset,
        address,
        path: `/vod/${video}/${file}`,
        status,
        method,
      });
      return [
        fetch(0, 'master.m3u8'),
        fetch(1, '98.ts', 404),
        fetch(1, '99.ts', 200, 'HEAD'),
        ...Array.from({ length: watched / SEGMENT_SECONDS }, (_, i) =>
          fetch(i * SEGMENT_SECONDS, `${video}_${i}.ts`, i % 2 ? 206 : 200),
        ),
      ];
    })
    .sort((a, b) => a.at - b.at)
    .map((fetch, i) => ({ ...fetch, port: 1024 + 997 * i }));
}

function expectPlays(
  read: Awaited<ReturnType<typeof trace>>,
  name: string,
  plays: Play[],
  hasWatched = true,
) {
  expect([read.trace?.reading.logFormat, read.trace?.startsAt]).toEqual([name, plays[0].at]);
  expect(read.requests).toEqual(
    plays.map(({ at, video, watched }) => ({
      at: at - plays[0].at,
      video,
      ...(hasWatched && { watched }),
    })),
  );
}

test.each(FETCH_WRITERS.map(([name, write, format]) => ({ name, write, format })))(
  'viewings are read back from a log of $name (%#)',
  ({ name, write, format }) =>
    fc.assert(
      fc.asyncProperty(viewings, async (plays) => {
        const read = await trace(write(fetchesOf(plays)), {
          'demand.urls': `{pattern: "/vod/([^/]+)/", segment: ${SEGMENT_SECONDS}}`,
          ...(format && { 'demand.format.log': format }),
        });
        expectPlays(read, name, plays);
        expect(read.trace?.skippedRows).toEqual({
          'not a GET': plays.length,
          'a fetch that failed or was redirected': plays.length,
        });
      }),
      { numRuns: 4 },
    ),
);

test.each(PLAY_WRITERS.map(([name, write, hasWatched]) => ({ name, write, hasWatched })))(
  'viewings are read back from a history of $name (%#)',
  ({ name, write, hasWatched }) =>
    fc.assert(
      fc.asyncProperty(viewings, async (plays) =>
        expectPlays(await trace(write(plays)), name, plays, hasWatched),
      ),
      { numRuns: 4 },
    ),
);

test('each known format has a writer above, and a row in the docs', () => {
  const written = [...FETCH_WRITERS, ...PLAY_WRITERS].map(([name]) => name);
  const docs = readFileSync(join(ROOT, 'docs/inputs.md'), 'utf8');
  expect(
    KNOWN_FORMATS.filter(({ name }) => !written.includes(name) || !docs.includes(`| ${name} `)),
  ).toEqual([]);
});

test.each([
  ['$remote_addr $status', 'no variable for the time'],
  ['%t %h', 'no variable for the URL'],
  ['$msec;$request', 'fits none of the first lines'],
])('the format string %s is refused with the cause', async (format, message) => {
  await expect(trace('1 GET /a', { 'demand.format.log': format })).rejects.toThrow(message);
});

test("a format string's other variables are columns", async () => {
  const { requests } = await trace('1773518400.5 c7 /vod/a/1.ts', {
    'demand.format.log': '$msec $http_x_cell $request_uri',
    'demand.columns.cell': 'http_x_cell',
    'demand.urls.pattern': '/vod/([^/]+)/',
  });
  expect(requests).toEqual([{ at: 0, video: 'a', cell: 'c7' }]);
});
