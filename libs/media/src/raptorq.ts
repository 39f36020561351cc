// RaptorQ (RFC 6330) for one source block, on the `raptorq` package. That package numbers its repair
// symbols from the padded block size K′, where the standard counts from K. Only the standard's
// numbers leave this file.
import { readFileSync } from 'node:fs';
import { SYMBOL_BYTES } from '@cellcast/flute';
import * as raptorq from './raptorq-package';

const ID_BYTES = 4;
const SMALLEST_SYMBOL_BYTES = 64;

let isReady = false;
const paddings = new Map<number, number>();

function codec(): typeof raptorq {
  if (!isReady) raptorq.initSync(readFileSync(require.resolve('raptorq/raptorq_bg.wasm')));
  isReady = true;
  return raptorq;
}

function repairPackets(block: Buffer, symbolBytes: number, count: number): Buffer[] {
  const encoder = codec().Encoder.with_defaults(block, symbolBytes);
  try {
    const packets = encoder.encode(count).slice(-count);
    return packets.map(({ buffer, byteOffset, length }) => Buffer.from(buffer, byteOffset, length));
  } finally {
    encoder.free();
  }
}

/** K′ − K, which the package's first repair symbol tells. */
function paddingOf(symbols: number): number {
  if (!paddings.has(symbols)) {
    const [first] = repairPackets(
      Buffer.alloc(symbols * SMALLEST_SYMBOL_BYTES),
      SMALLEST_SYMBOL_BYTES,
      1,
    );
    paddings.set(symbols, first.readUInt32BE(0) - symbols);
  }
  return paddings.get(symbols) as number;
}

/** The symbols whose ESIs are K, K + 1, … */
export function repairSymbols(block: Buffer, count: number): Buffer[] {
  return repairPackets(block, SYMBOL_BYTES, count).map((packet) => packet.subarray(ID_BYTES));
}

/** The block of `bytes` from its symbols, by ESI; undefined if they are not enough. */
export function decodeBlock(
  bytes: number,
  symbols: ReadonlyMap<number, Buffer>,
): Buffer | undefined {
  const sourceSymbols = Math.ceil(bytes / SYMBOL_BYTES);
  const padding = paddingOf(sourceSymbols);
  const decoder = codec().Decoder.with_defaults(BigInt(bytes), SYMBOL_BYTES);
  // The package traps on a packet of any other length, or of another block.
  const packet = Buffer.alloc(ID_BYTES + SYMBOL_BYTES);
  try {
    for (const [esi, symbol] of symbols) {
      packet.writeUIntBE(esi < sourceSymbols ? esi : esi + padding, 1, 3);
      packet.fill(0, ID_BYTES + symbol.copy(packet, ID_BYTES));
      const block = decoder.decode(packet);
      if (block) return Buffer.from(block.buffer, block.byteOffset, block.length);
    }
    return undefined;
  } finally {
    decoder.free();
  }
}
