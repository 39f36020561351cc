import fc from 'fast-check';
import { fdtPacket, fdtXml, writeHeader } from '@cellcast/flute';
import { titleOf } from '../../../test/support/sent-title';
import { Inbox } from './inbox';
import { playoutOf } from './playout';

const always = () => true;

function symbolPacket(toi: number, esi: number) {
  const packet = Buffer.alloc(1416);
  writeHeader(packet, { tsi: 16, toi, codepoint: 0, block: 0, esi });
  return packet;
}

describe.each([0, 0.3])('with a redundancy of %f', (redundancy) => {
  const { track, packets, newFiles } = titleOf(4, 60_000, redundancy);

  it('any order of the packets, with any lost, gives the files once the lacking symbols are fetched', () => {
    fc.assert(
      fc.property(fc.shuffledSubarray(packets), (heard) => {
        const files = newFiles();
        const inbox = new Inbox(files, () => undefined);
        for (const packet of heard) inbox.take(packet, always);
        for (const file of files) {
          const { bytes } = track.read(file.path);
          inbox.fill(file, (assembly) => {
            for (let round = 0; round < 4; round++)
              for (const symbol of assembly.lacking())
                assembly.addBytes(symbol, bytes.subarray(1400 * symbol, 1400 * (symbol + 1)));
            expect(assembly.bytes().equals(bytes)).toBe(true);
          });
        }
        expect(inbox.rejectedPackets).toBe(0);
      }),
    );
  });

  it('damaged packets never throw, and never make a file of the wrong length', () => {
    const damage = fc.tuple(
      fc.nat(packets.length - 1),
      fc.oneof(fc.nat(16), fc.nat(500)),
      fc.nat(255),
      fc.option(fc.nat(1416)),
    );
    fc.assert(
      fc.property(fc.array(damage, { minLength: 5, maxLength: 40 }), (damages) => {
        const whole = [];
        const inbox = new Inbox(newFiles(), (file) =>
          whole.push(file.assembly.bytes().length - file.bytes),
        );
        const damaged = packets.map((packet) => Buffer.from(packet));
        for (const [which, at, value, length] of damages) {
          damaged[which][at] = value;
          damaged[which] = damaged[which].subarray(0, length ?? undefined);
        }
        for (const packet of [...damaged, ...packets]) inbox.take(packet, always);
        expect(whole.filter(Boolean)).toEqual([]);
      }),
      { numRuns: 300 },
    );
  });
});

it('endless packets cost a bounded store, and what plays first is kept', () => {
  const files = titleOf(200, 400_000, 0).newFiles().slice(1);
  const inbox = new Inbox(files, () => undefined, 1000);
  let most = 0;
  files.forEach((file, i) => {
    inbox.take(
      fdtPacket(16, i, fdtXml({ toi: i + 1, location: file.location }, file.coding, '', 0), 8192),
      always,
    );
    for (let esi = 0; esi < 70; esi++) inbox.take(symbolPacket(i + 1, esi), always);
    for (let k = 0; k < 200; k++)
      inbox.take(symbolPacket(k % 2 ? 60_000 : 1000 + 200 * i + k, k), always);
    most = Math.max(most, inbox.held);
  });
  expect(most).toBeLessThanOrEqual(1000 + 4096);
  expect([files[0].assembly.size, files[60].assembly]).toEqual([70, undefined]);
});

it('a player starts when its first files are whole, and stalls once for each late moment', () => {
  const files = [
    [0, 11],
    [0, 9],
    [2, 14],
    [2.01, 14.5],
    [4, 15],
    [6, undefined],
  ].map(([playsAt, wholeAt]) => ({ playsAt, wholeAt }));
  expect(playoutOf(files, 10, 1, 18)).toEqual({
    startsAt: 11,
    stalls: 1,
    stallSeconds: expect.closeTo(1.49),
  });
  expect(playoutOf(files, 10, 1, 20)).toMatchObject({ stalls: 2, stallSeconds: expect.closeTo(3) });
});
