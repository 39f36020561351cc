import { NO_CODE, RAPTORQ, SYMBOL_BYTES } from './packets';

/** One block for any usual segment, since some receivers ignore the block number. */
export const PLAIN_BLOCK_SYMBOLS = 8192;
/** Above this the RaptorQ package cuts a block into sub-blocks, and a symbol is no longer one byte range. */
const CODED_BLOCK_SYMBOLS = 6000;
/** A sender and a receiver each hold a file whole. */
export const LARGEST_FILE_BYTES = 1e8;

export interface SourceBlock {
  /** Its first symbol among the file's source symbols, and among all of the file's packets. */
  firstSymbol: number;
  firstPacket: number;
  symbols: number;
  repairs: number;
}

/** How a file is cut into blocks and symbols (RFC 5052, 9.1). A block's repair symbols follow its own. */
export class FileCoding {
  readonly codepoint: number;
  readonly blockSymbols: number;
  readonly symbols: number;
  readonly blocks: SourceBlock[] = [];
  readonly packets: number = 0;

  constructor(
    readonly bytes: number,
    redundancy: number,
  ) {
    this.codepoint = redundancy > 0 ? RAPTORQ : NO_CODE;
    this.blockSymbols = redundancy > 0 ? CODED_BLOCK_SYMBOLS : PLAIN_BLOCK_SYMBOLS;
    this.symbols = Math.ceil(bytes / SYMBOL_BYTES);
    const count = Math.ceil(this.symbols / this.blockSymbols);
    for (let block = 0, firstSymbol = 0; block < count; block++) {
      const symbols = Math.floor(this.symbols / count) + (block < this.symbols % count ? 1 : 0);
      const repairs = redundancy > 0 ? Math.max(1, Math.ceil(symbols * redundancy - 1e-9)) : 0;
      this.blocks.push({ firstSymbol, firstPacket: this.packets, symbols, repairs });
      firstSymbol += symbols;
      this.packets += symbols + repairs;
    }
  }

  /** What its packets carry after their headers. RaptorQ pads the last symbol. */
  get payloadBytes(): number {
    return this.codepoint === RAPTORQ ? this.packets * SYMBOL_BYTES : this.bytes;
  }

  /** The number of the block that a packet belongs to. */
  blockOf(packet: number): number {
    let block = 0;
    while (block + 1 < this.blocks.length && packet >= this.blocks[block + 1].firstPacket) block++;
    return block;
  }

  /** The file's own bytes in a source symbol. */
  bytesIn(symbol: number): number {
    return Math.min(SYMBOL_BYTES, this.bytes - symbol * SYMBOL_BYTES);
  }

  /** The part of the file that is one block. */
  partOf(file: Buffer, { firstSymbol, symbols }: SourceBlock): Buffer {
    return file.subarray(firstSymbol * SYMBOL_BYTES, (firstSymbol + symbols) * SYMBOL_BYTES);
  }
}
