import { createHash } from 'node:crypto';
import { decodeBlock, repairSymbols } from './raptorq';

// The digests of the symbols with ESIs K to K + 2, as librecast's liblcrq 0.0.1 makes them.
// K is 10, 72 and 358. The standard pads the last two to 75 and 362.
describe.each([
  [14_000, '4205da84bbe4f61125a251aa5f91a39e'],
  [100_000, '7211e8b47ba5ad0a19381653d41f90a7'],
  [500_000, 'fbd9465a6bcaee62f944bb0770408ad0'],
])('a block of %i bytes', (bytes, digest) => {
  const block = Buffer.from(Array.from({ length: bytes }, (_, i) => (i * i + (i >> 8)) % 251));
  const count = Math.ceil(bytes / 1400);
  const symbolsFrom = (first: number) => {
    const own = Array.from({ length: count }, (_, esi) =>
      block.subarray(1400 * esi, 1400 * (esi + 1)),
    );
    return new Map([...[...own, ...repairSymbols(block, 3)].entries()].slice(first));
  };

  it("has another implementation's repair symbols", () => {
    expect(
      createHash('md5')
        .update(Buffer.concat(repairSymbols(block, 3)))
        .digest('hex'),
    ).toBe(digest);
  });

  it("is decoded from them under the standard's numbers, if they are enough", () => {
    expect(decodeBlock(bytes, symbolsFrom(2)).equals(block)).toBe(true);
    expect(decodeBlock(bytes, symbolsFrom(4))).toBeUndefined();
  });
});

it.each([1, 700, 1401, 1400 * 6000])('a block of %i bytes can lose its first symbol', (bytes) => {
  const block = createHash('shake128', { outputLength: bytes }).digest();
  const own = Array.from({ length: Math.ceil(bytes / 1400) }, (_, esi) =>
    block.subarray(1400 * esi, 1400 * (esi + 1)),
  );
  expect(
    decodeBlock(
      bytes,
      new Map([...[...own, ...repairSymbols(block, 3)].entries()].slice(1)),
    ).equals(block),
  ).toBe(true);
});
