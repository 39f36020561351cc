import { type FileCoding, RAPTORQ, SYMBOL_BYTES, type AlcPacket } from '@cellcast/flute';
import { decodeBlock } from '@cellcast/media';

/** The symbols of one file that have come so far, from any channel or by unicast. */
export class FileAssembly {
  /** The symbols that it holds. */
  size = 0;
  /** For each block: its symbols by ESI, and its bytes once known. */
  private readonly blocks: { symbols: Map<number, Buffer>; bytes?: Buffer }[];

  constructor(private readonly coding: FileCoding) {
    this.blocks = coding.blocks.map(() => ({ symbols: new Map() }));
  }

  get isWhole(): boolean {
    return this.blocks.every(({ bytes }) => bytes);
  }

  bytes(): Buffer {
    return Buffer.concat(this.blocks.map(({ bytes }) => bytes as Buffer));
  }

  /** False for a packet that cannot be one of this file's. */
  addPacket({ codepoint, block, esi, payload }: AlcPacket): boolean {
    const { coding } = this;
    const source = coding.blocks.at(block);
    if (!source || codepoint !== coding.codepoint || esi >= source.symbols + source.repairs)
      return false;
    const own = esi < source.symbols ? coding.bytesIn(source.firstSymbol + esi) : SYMBOL_BYTES;
    if (payload.length !== (codepoint === RAPTORQ ? SYMBOL_BYTES : own)) return false;
    this.add(block, esi, payload.subarray(0, own));
    return true;
  }

  /** The file's own bytes, from the start of a source symbol. */
  addBytes(firstSymbol: number, bytes: Buffer): void {
    for (let at = 0, symbol = firstSymbol; at < bytes.length; at += SYMBOL_BYTES, symbol++) {
      const block = this.coding.blocks.findLastIndex((one) => one.firstSymbol <= symbol);
      const esi = symbol - this.coding.blocks[block].firstSymbol;
      this.add(block, esi, bytes.subarray(at, at + SYMBOL_BYTES));
    }
  }

  /** The source symbols to fetch: those lacking among these packets, but no more than each block needs. */
  lacking(fromPacket = 0, toPacket = Infinity): number[] {
    return this.coding.blocks.flatMap(({ firstSymbol, firstPacket, symbols }, i) => {
      const block = this.blocks[i];
      // One decoding in a hundred needs one more symbol than the block has.
      const needed = block.bytes ? 0 : Math.max(1, symbols - block.symbols.size);
      const end = Math.min(symbols, toPacket - firstPacket);
      const lacking: number[] = [];
      for (
        let esi = Math.max(0, fromPacket - firstPacket);
        esi < end && lacking.length < needed;
        esi++
      )
        if (!block.symbols.has(esi)) lacking.push(firstSymbol + esi);
      return lacking;
    });
  }

  private add(number: number, esi: number, symbol: Buffer): void {
    const block = this.blocks[number];
    if (block.bytes || block.symbols.has(esi)) return;
    const { firstSymbol, symbols } = this.coding.blocks[number];
    block.symbols.set(esi, symbol);
    this.size++;
    if (block.symbols.size < symbols) return;
    const length = (symbols - 1) * SYMBOL_BYTES + this.coding.bytesIn(firstSymbol + symbols - 1);
    const own = Array.from({ length: symbols }, (_, i) => block.symbols.get(i));
    block.bytes = own.every((one) => one !== undefined)
      ? Buffer.concat(own)
      : decodeBlock(length, block.symbols);
    if (block.bytes) block.symbols.clear();
  }
}
