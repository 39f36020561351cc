import fc from 'fast-check';
import { parseDestination, SessionNumbering } from './addresses';
import { FileCoding } from './coding';
import { fdtXml, locationOf, parseFdt } from './fdt';
import { fdtPacket, parsePacket, writeHeader } from './packets';
import { fluteSchema } from './settings';

const numRuns = 3000;
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

// A delivery of "hello" that rt-libflute, ypo/flute and tshark all accept.
const HELLO_XML =
  '<FDT-Instance xmlns="urn:IETF:metadata:2005:FLUTE:FDT" Expires="4007750400"><File TOI="1" Content-Location="a.txt" Content-Length="5" Transfer-Length="5" Content-MD5="XUFAKrxLKna5cZ2REBfFkg==" FEC-OTI-FEC-Encoding-ID="0" FEC-OTI-Maximum-Source-Block-Length="8192" FEC-OTI-Encoding-Symbol-Length="1400"/></FDT-Instance>';
const HELLO_FDT = Buffer.concat([
  hex('10100800 00000000 0010 0000 c0100001 4004 00000000013e 0000 0578 00002000 0000 0000'),
  Buffer.from(HELLO_XML),
]);
const HELLO_DATA = hex('10100300 00000000 0010 0001 0000 0000 68656c6c6f');

describe('a packet', () => {
  it('is written as independent receivers take it', () => {
    const xml = fdtXml(
      { toi: 1, location: 'a.txt' },
      new FileCoding(5, 0),
      'XUFAKrxLKna5cZ2REBfFkg==',
      Date.UTC(2027, 0) / 1000,
    );
    expect(fdtPacket(16, 1, xml, 8192)).toEqual(HELLO_FDT);
    const packet = Buffer.from('................hello');
    writeHeader(packet, { tsi: 16, toi: 1, codepoint: 0, block: 0, esi: 0 });
    expect(packet).toEqual(HELLO_DATA);
  });

  it('is read with ids of 16 or 32 bits, and with the payload id of either code', () => {
    expect(parsePacket(HELLO_DATA)).toEqual({
      tsi: 16,
      toi: 1,
      codepoint: 0,
      block: 0,
      esi: 0,
      payload: Buffer.from('hello'),
    });
    expect(parsePacket(hex('10a00406 00000000 00010000 00020000 03 010203 ff'))).toMatchObject({
      tsi: 65_536,
      toi: 131_072,
      block: 3,
      esi: 0x010203,
    });
    expect(parseFdt(`${parsePacket(HELLO_FDT).payload}`)).toEqual([{ toi: 1, location: 'a.txt' }]);
  });

  it('is read or refused, whatever is done to it', () => {
    const edits = fc.array(fc.tuple(fc.oneof(fc.nat(20), fc.nat(353)), fc.nat(255)), {
      maxLength: 4,
    });
    fc.assert(
      fc.property(
        fc.constantFrom(HELLO_FDT, HELLO_DATA),
        edits,
        fc.nat(500),
        (whole, changes, length) => {
          const bytes = Buffer.from(whole.subarray(0, length));
          for (const [at, value] of changes) bytes[at] = value;
          const packet = parsePacket(bytes);
          if (!packet) return;
          expect(packet.payload).toEqual(bytes.subarray(4 * bytes[2] + 4));
          for (const { toi, location } of parseFdt(`${packet.payload}`) ?? [])
            expect([Number.isSafeInteger(toi) && toi > 0, typeof location]).toEqual([
              true,
              'string',
            ]);
        },
      ),
      { numRuns },
    );
  });
});

describe('an FDT', () => {
  it('names any file in XML that reads back, under its video', () => {
    const name = fc.oneof(
      fc.string({ unit: 'grapheme', minLength: 1 }),
      fc.constantFrom('..', '"/><', '&amp;'),
    );
    fc.assert(
      fc.property(name, name, (video, path) => {
        const location = locationOf(video, path);
        expect(parseFdt(fdtXml({ toi: 9, location }, new FileCoding(1, 0), '', 0))).toEqual([
          { toi: 9, location },
        ]);
        expect(location.split('/')[0]).not.toMatch(/^\.{0,2}$/);
        expect(decodeURIComponent(location)).toBe(`${video}/${path}`);
      }),
    );
  });

  it('expands no entity', () => {
    expect(
      parseFdt(
        '<!DOCTYPE a [<!ENTITY e "x">]><FDT-Instance><File TOI="1" Content-Location="&e;"/></FDT-Instance>',
      ),
    ).toBeUndefined();
  });

  it('gives RaptorQ its one block, one sub-block and alignment of 8', () => {
    expect(fdtXml({ toi: 1, location: 'a' }, new FileCoding(9000, 0.1), '', 0)).toContain(
      'Scheme-Specific-Info="AQABCA=="',
    );
  });
});

it('a large file is cut into blocks as RFC 5052, 9.1, says: the longer ones first', () => {
  expect(new FileCoding(1400 * 16_386 - 5, 0).blocks.map(({ symbols }) => symbols)).toEqual([
    5462, 5462, 5462,
  ]);
  expect(
    new FileCoding(1400 * 12_002, 0.1).blocks.map(({ symbols, repairs }) => [symbols, repairs]),
  ).toEqual([
    [4001, 401],
    [4001, 401],
    [4000, 400],
  ]);
});

describe('a destination', () => {
  it.each([
    '',
    '127.0.0.1',
    '192.0.2.1:5',
    '239.1.1.256:5',
    '239.01.1.1:5',
    '224.0.0.1:5',
    '127.0.0.1:65536',
    '[::1]:5',
    '127.0.0.1.:5',
  ])('%j is refused', (text) => {
    expect(parseDestination(text)).toMatch(/^must/);
  });

  it('gives no two channels one port, and none past the last', () => {
    const numbering = new SessionNumbering(
      { address: '239.255.1.250', port: 65_520 },
      fluteSchema.parse({ ports: 10 }),
      3,
    );
    expect(numbering.sessionOf(1, 5)).toEqual({ address: '239.255.2.9', port: 65_535, tsi: 31 });
    expect([numbering.sessionOf(0, 15), numbering.sessionOf(1, 6)]).toEqual([undefined, undefined]);
  });
});
