import fc from 'fast-check';
import { DateTime } from 'luxon';
import { inputFiles } from '../../../../test/support/inputs';

const { trace } = inputFiles();

async function timesOf(cells: string[], header = 'time', settings = {}) {
  const read = await trace(
    `${header}\tvideo\n${cells.map((text) => `${text}\ta`).join('\n')}`,
    settings,
  );
  return {
    offsets: read.requests.map(({ at }) => at),
    startsAt: read.trace?.startsAt,
    said: read.said,
  };
}

// 2026-03-12 23:59:30 UTC, and 90 seconds later.
const START = Date.UTC(2026, 2, 12, 23, 59, 30) / 1000;

test.each([
  ['time', `${START}`, `${START + 90}`],
  ['time', `${START}000`, `${START + 90}000`],
  ['time', `${START}000000`, `${START + 90}000000000`],
  ['time', '2026-03-12T23:59:30Z', '2026-03-13T05:31:00.000+05:30'],
  ['time', '2026-03-12 23:59:30', '2026-03-13 00:01'],
  ['time', '2026-03-12 18:59:30-05', '2026-03-13 01:01:00,0 +0100'],
  ['time', '20260312T235930Z', '20260313000100'],
  ['time', '2026/3/12 23:59:30 UTC', '2026年3月13日 09:01:00 JST'],
  ['time', '12/03/2026 23:59:30', '13/03/2026 00:01:00'],
  ['time', '3/12/26 11:59:30 PM', '3/13/26 12:01 am'],
  ['time', '12.03.2026 23:59:30', '13.03.2026, 00:01:00'],
  ['time', 'Thu, 12 Mar 2026 23:59:30 GMT', 'March 13th, 2026 at 12:01:00 AM'],
  ['time', '[12/Mar/2026:15:59:30 -0800]', 'Fri Mar 13 00:01:00 UTC 2026'],
  ['time', '46093.9996527778', '46094.0006944444'],
  ['date\ttime', '2026-03-12\t23:59:30', '2026-03-13 00:00:00\t0:01'],
  ['Date\tTime', '3/12/2026\t11:59:30 PM', '3/13/2026\t12:01:00 AM'],
  ['date\ttime', '46093\t0.9996527778', '46094\t0.0006944444'],
  ['date\ttime_ms', `20260312\t${START}000`, `20260313\t${START + 90}000`],
  ['date', '2026-03-12T23:59:30Z', '2026-03-13T00:01:00Z'],
])('%s may be %s, then %s', async (header, ...cells) => {
  expect(await timesOf(cells, header)).toMatchObject({ offsets: [0, 90], startsAt: START });
});

test.each([
  ['time', '-30', '60'],
  ['time', '45000.5', '45090.5'],
  ['time', '0s', '1min 30s'],
  ['time (ms)', '500', '90500'],
  ['time_min', '1', '2,5'],
  ['time', '25:00:00', '25:01:30'],
  ['time', '23:59:30', '00:01:00'],
  ['time', '12:59:30 PM', '1:01:00 PM'],
])('%s may be the offsets %s and %s', async (header, ...cells) => {
  expect(await timesOf(cells, header)).toMatchObject({ offsets: [0, 90], startsAt: undefined });
});

test('a date and its time stay together in a space-separated log', async () => {
  const { requests } = await trace('time video\n2026-03-12 23:59:30 a\n2026-03-13 00:01:00 b');
  expect(requests[1]).toEqual({ at: 90, video: 'b' });
});

test('precise offsets are not taken for spreadsheet dates', async () => {
  expect((await timesOf(['45000.12345', '46000.12345'])).offsets).toEqual([0, 1000]);
});

test('a count from 1970 keeps its milliseconds', async () => {
  expect((await timesOf([`${START}.1`, `${START}.223`])).offsets).toEqual([0, 0.123]);
});

test('times that do not exist are skipped', async () => {
  const dated = [
    '2026-02-28T00:00:00Z',
    '2026-02-29T00:00:00Z',
    '2026-02-28T25:00:00Z',
    '0001-01-01T00:00:00Z',
    '1970-01-01T00:00:00Z',
  ];
  expect((await timesOf(dated)).offsets).toEqual([0]);
  expect((await timesOf([`${START}`, '0', `${START + 1}`])).offsets).toEqual([0, 1]);
});

describe('the order of day and month', () => {
  const unclear = ['03/04/2026 10:00', '04/04/2026 10:00'];

  test('is asked for where no row shows it', async () => {
    await expect(timesOf(unclear)).rejects.toThrow(/"03\/04\/2026".*demand.format.dateOrder/);
    expect((await timesOf(unclear, 'time', { 'demand.format.dateOrder': 'dmy' })).offsets[1]).toBe(
      86400,
    );
    expect((await timesOf(unclear, 'time', { 'demand.format.dateOrder': 'mdy' })).offsets[1]).toBe(
      31 * 86400,
    );
  });

  test('is taken from a row far down, and said', async () => {
    const { startsAt, said } = await timesOf([...Array(3000).fill(unclear[0]), '04/13/2026 10:00']);
    expect(startsAt).toBe(Date.UTC(2026, 2, 4, 10) / 1000);
    expect(said).toContain('month first');
  });
});

test('times with no zone are UTC, unless a zone is set whose clocks change', async () => {
  const night = ['2026-03-29 01:30:00', '2026-03-29 03:30:00'];
  expect(await timesOf(night)).toMatchObject({
    offsets: [0, 7200],
    said: expect.stringContaining('read as UTC'),
  });
  expect(
    (await timesOf(night, 'time', { 'demand.format.timezone': 'Europe/Berlin' })).offsets,
  ).toEqual([0, 3600]);
  expect((await timesOf(night, 'time', { 'demand.format.timezone': '+09:00' })).startsAt).toBe(
    Date.UTC(2026, 2, 28, 16, 30) / 1000,
  );
});

test('a time of two parts with no date needs its unit', async () => {
  await expect(timesOf(['10:00', '10:30'])).rejects.toThrow('demand.units.time');
  expect((await timesOf(['10:00', '10:30'], 'time', { 'demand.units.time': 'h' })).offsets).toEqual(
    [0, 1800],
  );
});

test('numbers that start over each day are not taken for offsets', async () => {
  await expect(timesOf(['2026-03-12\t235930', '2026-03-13\t100'], 'date\ttime')).rejects.toThrow(
    'demand.columns.date=false',
  );
});

test('any moment that Luxon writes is read back', async () => {
  const formats = [
    "yyyy-MM-dd'T'HH:mm:ss.SSSZZ",
    'yyyy-MM-dd HH:mm:ss.SSS ZZZ',
    'dd/MMM/yyyy:HH:mm:ss.SSS ZZZ',
    'EEEE, MMMM d, yyyy h:mm:ss.SSS a ZZ',
  ];
  const moment = fc.tuple(
    fc.integer({ min: 4e11, max: 3e12 }),
    fc.integer({ min: -48, max: 56 }),
    fc.constantFrom(...formats),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(moment, { minLength: 20, maxLength: 40 }), async (moments) => {
      const { offsets, startsAt = NaN } = await timesOf(
        moments.map(([ms, quarters, format]) =>
          DateTime.fromMillis(ms, { locale: 'en-US' })
            .toUTC(15 * quarters)
            .toFormat(format),
        ),
      );
      expect(offsets.map((at) => Math.round(1000 * (startsAt + at)))).toEqual(
        moments.map(([ms]) => ms).sort((a, b) => a - b),
      );
    }),
    { numRuns: 20 },
  );
});
