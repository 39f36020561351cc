import { Audit } from './audit';

// A viewer who comes at 10 for an 80 s video: a patch, a staggered channel begun at 0, and a slow loop.
const patch = { stream: 0, start: 10, end: 20, from: 0, to: 10, request: 'r' };
const staggered = { stream: 0, start: 0, end: 60, from: 0, to: 60, channel: 0 };
const firstPass = { stream: 0, start: 0, end: 40, from: 60, to: 80, channel: 1 };
const secondPass = { stream: 0, start: 40, end: 50, from: 60, to: 65, channel: 1 };
const windows = [
  { channel: 0, start: 10, end: 60 },
  { channel: 1, start: 10, end: 50 },
];

function audited(bursts, { tuning = windows as unknown, limits = {}, onAir = [], to = 80 } = {}) {
  const violations = [];
  const audit = new Audit(
    limits,
    () => 80,
    ({ kind, value }) => violations.push([kind, Number(value.toFixed(3))]),
  );
  for (const burst of bursts.toSorted((a, b) => a.end - b.end)) audit.burst(burst);
  audit.viewing({ id: 'r', stream: 0, at: 10, from: 0, to, windows: tuning as 'any' });
  audit.settle(10 + to, onAir);
  return { violations, audit };
}

describe('the audit', () => {
  const sound = [patch, staggered, firstPass, secondPass];

  it('passes a sound schedule, and measures what the terminal needed', () => {
    const { violations, audit } = audited(sound);
    expect(violations).toEqual([]);
    expect(audit.peakReceive).toBeCloseTo(2.5);
    // At 50 it is 10 s ahead on the staggered channel, and has all 20 s of the loop.
    expect(audit.peakBufferSeconds).toBeCloseTo(30);
  });

  it.each([
    ['no patch', [staggered, firstPass, secondPass], 0],
    ['a short patch', [{ ...patch, end: 19, to: 9 }, staggered, firstPass, secondPass], 9],
    [
      'a patch 1 ms late',
      [{ ...patch, start: 10.001, end: 20.001 }, staggered, firstPass, secondPass],
      0,
    ],
    [
      'a patch sent before the request',
      [{ ...patch, start: 9, end: 19 }, staggered, firstPass, secondPass],
      0,
    ],
    [
      "another viewer's patch",
      [{ ...patch, request: 'other' }, staggered, firstPass, secondPass],
      0,
    ],
    ['a patch that is too slow', [{ ...patch, end: 30 }, staggered, firstPass, secondPass], 0],
    ['a loop that stops early', [patch, staggered, firstPass], 60],
    ['a loop of another video', [patch, staggered, firstPass, { ...secondPass, stream: 1 }], 60],
    [
      'a loop on a channel that it was not told of',
      [patch, staggered, { ...firstPass, channel: 2 }, secondPass],
      65,
    ],
  ])('fails %s', (_, bursts, position) => {
    expect(audited(bursts).violations).toEqual([['late', position]]);
  });

  it('finds where a slow channel falls behind the picture', () => {
    // Position x goes out at 30 + 2 (x − 40) and plays at 10 + x, which meet at 60.
    const slow = { stream: 0, start: 30, end: 110, from: 40, to: 80, channel: 1 };
    const bursts = [{ ...patch, end: 50, to: 40 }, slow];
    expect(audited(bursts, { tuning: [{ channel: 1, start: 30, end: 110 }] }).violations).toEqual([
      ['late', 60],
    ]);
  });

  it('fails a terminal that needed more than it has', () => {
    expect(audited(sound, { limits: { receive: 2.5, buffer: 30 } }).violations).toEqual([]);
    expect(audited(sound, { limits: { receive: 2, buffer: 29 } }).violations).toEqual([
      ['receive', 2.5],
      ['buffer', 30],
    ]);
  });

  it('counts a channel still on the air for a viewer who has left', () => {
    expect(audited([patch], { to: 20, onAir: [staggered] }).violations).toEqual([]);
    expect(audited([patch], { to: 20 }).violations).toEqual([['late', 10]]);
  });

  describe('of pooled segments', () => {
    const segment = (start, listeners?) => ({
      stream: 0,
      start,
      end: start + 10,
      from: 10,
      to: 20,
      channel: 0,
      listeners,
    });

    it.each([
      [[12], []],
      [[5, 20], []],
      [[5], [['late', 10]]],
      [[21], [['late', 10]]],
    ])('with copies at %j finds %j', (starts, expected) => {
      expect(
        audited([patch, ...starts.map((start) => segment(start))], { tuning: 'any', to: 20 })
          .violations,
      ).toEqual(expected);
    });

    it('takes only those that name the viewer, where terminals have limits', () => {
      expect(audited([patch, segment(12, ['r'])], { tuning: 'listed', to: 20 }).violations).toEqual(
        [],
      );
      expect(
        audited([patch, segment(12, ['other'])], { tuning: 'listed', to: 20 }).violations,
      ).toEqual([['late', 10]]);
    });
  });
});
