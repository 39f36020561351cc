import { causeOf, InputError } from '@cellcast/kit';

/** Small, since a few packed bytes can stand for very many. */
const PUSHED_BYTES = 2 ** 10;

export function isZstd(head: Buffer): boolean {
  const magic = head.length < 4 ? 0 : head.readUInt32LE(0);
  // A file packed in parallel begins with a frame that is to be skipped.
  return magic === 0xfd2fb528 || magic >>> 4 === 0x184d2a5;
}

export async function* unzstd(packed: Iterable<Buffer>, file: string): AsyncGenerator<Buffer> {
  const { Decompress } = await import('fzstd');
  const blocks: Buffer[] = [];
  const stream = new Decompress((block) => blocks.push(Buffer.from(block)));
  const push = (bytes: Uint8Array, isLast: boolean): Buffer[] => {
    try {
      stream.push(bytes, isLast);
    } catch (error) {
      throw new InputError(
        `cannot read ${file}: its zstd data is damaged or cut short (${causeOf(error)}); copy or compress it again`,
      );
    }
    return blocks.splice(0).filter(({ length }) => length > 0);
  };
  for (const chunk of packed) {
    for (let at = 0; at < chunk.length; at += PUSHED_BYTES)
      yield* push(new Uint8Array(chunk.subarray(at, at + PUSHED_BYTES)), false);
  }
  yield* push(new Uint8Array(0), true);
}
