import { bitsPerSecond, bytes, perSecond, seconds, share, size, videoBitrate } from './units';

const schemas = { seconds, bitsPerSecond, bytes, perSecond, share, size, videoBitrate };
type Kind = keyof typeof schemas;

test.each<[Kind, unknown, (string | number)[]]>([
  [
    'seconds',
    3600,
    [
      3600,
      '3600',
      '60min',
      '60 Minutes',
      '1h',
      '1 HR',
      '1:00:00',
      '01:00:00.0',
      'PT1H',
      'pt60m',
      '3 600 s',
      '3,600,000ms',
      '１ｈ',
    ],
  ],
  [
    'seconds',
    5400,
    ['1.5h', '1,5 h', '1h30m', '1 h 30 min', 'PT1H30M', 'PT1,5H', 'P0Y0M0DT1H30M0.000S', '5.400,0'],
  ],
  ['seconds', 93600, ['P1DT2H', '26:00:00', '1.02:00:00', '1 day, 2:00:00']],
  ['seconds', 0.009, ['9ms']],
  [
    'bitsPerSecond',
    2.5e6,
    ['2.5Mbps', '2,5 Mbit/s', '2500k', '2500 kb/s', '2.5MBPS', '2.5mbps', '312.5kB/s', '2.5e6'],
  ],
  ['bytes', 5e11, ['500GB', '500 gb', '500G', '0.5 terabytes', '4Tbit']],
  ['bytes', 2 ** 31, ['2GiB']],
  ['perSecond', 0.6, [0.6, '0,6', '36/min', '2160 per hour', '0.6 req/s']],
  ['share', 0.07, ['7%', '7 %', 0.07]],
  ['size', { share: 0.1 }, ['10%', '10 percent']],
  ['size', { bytes: 90 }, [90, '90B']],
  ['videoBitrate', 8, ['8bps']],
])('%s reads %p in each spelling', (kind, expected, spellings) => {
  expect(spellings.map((text) => schemas[kind].parse(text))).toEqual(spellings.map(() => expected));
});

test.each<[Kind, string | number, string]>([
  ['seconds', '1,500', 'write 1500 or 1.500'],
  ['seconds', '1:30', 'write it as'],
  ['seconds', 'P1M', 'write it as'],
  ['seconds', 'h', 'write it as'],
  ['seconds', '5 constructor', 'write it as'],
  ['seconds', '1e999', 'write it as'],
  ['seconds', -1, 'negative'],
  ['bytes', '5Gb', '8Gbit'],
  ['share', 10, 'at most 100%'],
  ['size', 0.1, 'write 10%'],
  ['videoBitrate', 5, 'write 5Mbps, 5kbps or 5bps'],
])('%s refuses %p', (kind, text, message) => {
  expect(schemas[kind].safeParse(text).error?.issues[0].message).toContain(message);
});
