import fc from 'fast-check';
import { Random, sum, sumOf } from '@cellcast/kit';
import { ChannelSender, type SendableTrack, WireTally } from './channel-sender';
import { parseFdt } from './fdt';
import { parsePacket } from './packets';
import { placeTrack, reservedRateOf } from './placement';

function trackOf(sizes: number[][], redundancy = 0): SendableTrack {
  const shape = {
    segmentSeconds: 2,
    peakBitsPerSecond: 4 * Math.max(...sizes.map(sum)),
    mostFiles: Math.max(...sizes.map(({ length }) => length)),
    longestPath: 5,
  };
  return {
    video: 'v',
    lengthSeconds: 2 * sizes.length,
    segmentSeconds: 2,
    reservedBitsPerSecond: reservedRateOf('v', shape, redundancy),
    filesOf: (k) => sizes[k].map((bytes, i) => ({ path: `${k}-${i}`, bytes, playsAt: 2 * k })),
    read: (path) => ({
      bytes: Buffer.alloc(sizes[+path.split('-')[0]][+path.split('-')[1]], 7),
      md5: '='.repeat(24),
    }),
  };
}

/** Sends ranges one after another. `wake` gives the time at which it runs, for the time that it asks for. */
function send(
  track: SendableTrack,
  ranges: number[][],
  { redundancy = 0, pace = 1, wake = (time: number) => time, start = 0 } = {},
) {
  const tally = new WireTally();
  const sent = [];
  const names = new Map();
  let now = start;
  const encode = (_, repairs) => Array(repairs).fill(Buffer.alloc(1400));
  const sender = new ChannelSender(
    16,
    { redundancy, encode, mostLateSeconds: 0.2, tally },
    (bytes) => {
      const { toi, esi, payload } = parsePacket(bytes);
      for (const entry of toi === 0 ? parseFdt(`${payload}`) : [])
        names.set(entry.toi, entry.location);
      sent.push({
        time: now,
        length: bytes.length + 28,
        toi,
        esi,
        name: names.get(toi),
        instance: bytes.readUInt32BE(12) % 2 ** 20,
      });
      return false;
    },
  );
  for (const [from, to] of ranges) {
    sender.add({ track, start, pace, from, to });
    start += (to - from) / pace;
  }
  while (sender.nextAt < Infinity) sender.run((now = wake(Math.max(now, sender.nextAt))));
  return { sent, tally, data: sent.filter(({ toi }) => toi > 0) };
}

const mostInASecond = (sent) =>
  Math.max(
    ...sent.map(({ time }) =>
      sumOf(
        sent.filter((one) => one.time >= time && one.time < time + 1 - 1e-9),
        ({ length }) => length,
      ),
    ),
  );
const sizes = fc.array(
  fc.array(fc.integer({ min: 1, max: 40_000 }), { minLength: 1, maxLength: 3 }),
  { minLength: 1, maxLength: 5 },
);

describe('a channel', () => {
  it('sends each symbol once, named by an FDT, however a title is cut into bursts', () => {
    const cuts = fc.array(
      fc.oneof(fc.double({ min: 0, max: 1, noNaN: true }), fc.constantFrom(0.25, 0.5)),
      { maxLength: 6 },
    );
    fc.assert(
      fc.property(sizes, cuts, fc.constantFrom(0, 0.3), (bytes, shares, redundancy) => {
        const track = trackOf(bytes, redundancy);
        const points = [0, ...shares.sort((a, b) => a - b), 1].map(
          (share) => share * track.lengthSeconds,
        );
        const bursts = points
          .slice(1)
          .map((to, i) => send(track, [[points[i], to]], { redundancy }));
        const wanted = bytes.flatMap((files, k) =>
          files.flatMap((length, i) => {
            const own = Math.ceil(length / 1400);
            return Array.from(
              { length: own + Math.ceil(own * redundancy - 1e-9) },
              (_, esi) => `v/${k}-${i} ${esi}`,
            );
          }),
        );
        expect(bursts.flatMap(({ data }) => data.map(({ name, esi }) => `${name} ${esi}`))).toEqual(
          wanted,
        );
        expect(sumOf(bursts, ({ tally }) => tally.mediaBytes)).toBe(sum(bytes.flat()));
      }),
    );
  });

  it('keeps to its reserved rate, but for one packet, however late it is woken', () => {
    fc.assert(
      fc.property(
        sizes,
        fc.constantFrom(0.3, 1, 4),
        fc.constantFrom(0, 0.02, 0.5),
        fc.nat(),
        (bytes, pace, jitter, seed) => {
          const track = trackOf(bytes);
          const random = new Random(seed);
          const { sent, tally } = send(track, Array(2).fill([0, track.lengthSeconds]), {
            pace,
            wake: (time) => time + jitter * random.next(),
          });
          expect(mostInASecond(sent)).toBeLessThanOrEqual(
            (track.reservedBitsPerSecond * pace) / 8 + 1444,
          );
          if (jitter === 0) expect(tally.skippedPackets).toBe(0);
        },
      ),
    );
  });

  it('sends a file of one byte at a pace of 0.3, a second after the FDT that fills its second', () => {
    const { sent, tally } = send(trackOf([[1]]), [[0, 2]], { pace: 0.3 });
    expect([sent.map(({ time }) => time), tally.skippedPackets]).toEqual([[0, 1], 0]);
  });

  it('skips nothing and keeps to its rate when woken in time, however slow it is', () => {
    // A last symbol of one byte makes a file's packets the most uneven.
    const size = fc.oneof(fc.integer({ min: 1, max: 6000 }), fc.constantFrom(1, 1401, 2801));
    const small = fc.array(fc.array(size, { minLength: 1, maxLength: 3 }), { minLength: 1 });
    const paces = fc.constantFrom(0.02, 0.1, 0.3, 1, 4);
    fc.assert(
      fc.property(small, paces, fc.constantFrom(0, 0.3), (bytes, pace, redundancy) => {
        const track = trackOf(bytes, redundancy);
        const { sent, tally } = send(track, Array(2).fill([0, track.lengthSeconds]), {
          pace,
          redundancy,
          wake: (time) => time + 0.01,
        });
        expect([tally.skippedPackets, tally.mediaBytes]).toEqual([0, 2 * sum(bytes.flat())]);
        expect(mostInASecond(sent)).toBeLessThanOrEqual(
          (track.reservedBitsPerSecond * pace) / 8 + 1444,
        );
      }),
    );
  });

  it('skips on the slowest channel too, what is over a second later than allowed', () => {
    const skipped = (late: number) =>
      send(trackOf([[1]]), [[0, 2]], { pace: 0.3, wake: (time) => time && late }).tally
        .skippedPackets;
    expect([skipped(1.19), skipped(1.21)]).toEqual([0, 1]);
  });

  it('keeps pace for minutes at its full rate, when woken every 10 ms', () => {
    const track = trackOf(Array(100).fill([1_000_000]));
    const random = new Random(1);
    expect(
      send(track, [[0, 200]], { wake: (time) => time + 0.009 + 0.003 * random.next() }).tally
        .skippedPackets,
    ).toBe(0);
  });

  it('skips and counts what it was held up for', () => {
    const track = trackOf(Array(3).fill([140_000]));
    const { data, tally } = send(track, [[0, 6]], {
      wake: (time) => (time > 1 && time < 2.21 ? 2.21 : time),
    });
    // Fifty packets are due each second, and those from 1.02 s to 2 s are over 0.2 s late.
    expect([tally.skippedPackets, data.length]).toEqual([50, 250]);
  });

  it('sends the bytes that were foreseen', () => {
    const track = trackOf([[800, 400_000, 12_000]]);
    const { sent } = send(track, [[0, 2]], { start: 200 });
    expect(sumOf(sent, ({ length }) => length)).toBe(
      sumOf(placeTrack(track, 0).flat(), ({ wireBytes }) => wireBytes),
    );
  });

  it("keeps a file's TOI over the passes of a loop, and raises the FDT's id, also after a restart", () => {
    const track = trackOf([[3000], [3000]]);
    const first = send(
      track,
      [
        [0, 4],
        [0, 4],
      ],
      { start: 1000 },
    );
    expect(new Set(first.data.map(({ name, toi }) => `${name} ${toi}`)).size).toBe(2);
    const again = send(track, [[0, 2]], { start: 1008 });
    const ids = [
      ...new Set(
        [...first.sent, ...again.sent].flatMap(({ toi, instance }) => (toi === 0 ? instance : [])),
      ),
    ];
    expect([ids.length, ids]).toEqual([5, ids.toSorted((a, b) => a - b)]);
    expect(first.data.map(({ toi }) => toi)).not.toContain(again.data[0].toi);
  });

  it('goes on after a file that cannot be read', () => {
    const track = trackOf([[3000], [3000]]);
    const broken = {
      ...track,
      read: () => {
        throw new Error('gone');
      },
    };
    const tally = new WireTally();
    const sender = new ChannelSender(
      16,
      { redundancy: 0, encode: () => [], mostLateSeconds: Infinity, tally },
      () => false,
    );
    sender.add({ track: broken, start: 0, pace: 1, from: 0, to: 2 });
    sender.add({ track, start: 2, pace: 1, from: 2, to: 4 });
    expect(() => sender.run(0)).toThrow('gone');
    while (sender.nextAt < Infinity) sender.run(sender.nextAt);
    expect(tally).toMatchObject({ skippedPackets: 3, mediaBytes: 3000 });
  });
});
