// ALC packets as TS 26.346, clause 7.2, profiles them: FLUTE version 1, with a 16-bit TSI and TOI.

export const NO_CODE = 0;
export const RAPTORQ = 6;

/** An LCT header and a FEC payload id. */
export const HEADER_BYTES = 16;
/** The same, with EXT_FDT and EXT_FTI. */
export const FDT_HEADER_BYTES = 36;
export const IP_UDP_BYTES = 28;
export const SYMBOL_BYTES = 1400;
export const FDT_IDS = 2 ** 20;
export const HIGHEST_TOI = 0xffff;

const VERSION_1 = 0x10;
const HALF_WORD_IDS = 0x10;
const EXT_FDT = 192;
const EXT_FTI = 64;
const PAYLOAD_ID_BYTES = 4;

/** Which symbol of which object a packet carries. */
export interface SymbolId {
  tsi: number;
  /** 0 for an FDT. */
  toi: number;
  /** The FEC Encoding ID. */
  codepoint: number;
  block: number;
  esi: number;
}

export interface AlcPacket extends SymbolId {
  payload: Buffer;
}

function writeLct(packet: Buffer, bytes: number, tsi: number, toi: number, code: number): void {
  packet[0] = VERSION_1;
  packet[1] = HALF_WORD_IDS;
  packet[2] = (bytes - PAYLOAD_ID_BYTES) / 4;
  packet[3] = code;
  packet.writeUInt32BE(0, 4);
  packet.writeUInt16BE(tsi, 8);
  packet.writeUInt16BE(toi, 10);
}

/** Writes `HEADER_BYTES` at the start of `packet`. */
export function writeHeader(packet: Buffer, { tsi, toi, codepoint, block, esi }: SymbolId): void {
  writeLct(packet, HEADER_BYTES, tsi, toi, codepoint);
  packet.writeUInt32BE(block * (codepoint === RAPTORQ ? 2 ** 24 : 2 ** 16) + esi, 12);
}

/** A whole FDT in one packet, since rt-libflute takes no more files once it has lost the end of a longer one. */
export function fdtPacket(
  tsi: number,
  instance: number,
  xml: string,
  blockSymbols: number,
): Buffer {
  const length = Buffer.byteLength(xml);
  const packet = Buffer.alloc(FDT_HEADER_BYTES + length);
  writeLct(packet, FDT_HEADER_BYTES, tsi, 0, NO_CODE);
  packet.writeUInt32BE(EXT_FDT * 2 ** 24 + FDT_IDS + instance, 12);
  packet.set([EXT_FTI, 4], 16);
  packet.writeUIntBE(length, 18, 6);
  packet.writeUInt16BE(Math.max(SYMBOL_BYTES, length), 26);
  packet.writeUInt32BE(blockSymbols, 28);
  packet.write(xml, FDT_HEADER_BYTES);
  return packet;
}

/** Reads any LCT header with ids of up to 48 bits (RFC 3451). Undefined for all else. */
export function parsePacket(packet: Buffer): AlcPacket | undefined {
  if (packet.length < HEADER_BYTES || packet[0] >> 4 !== 1) return undefined;
  const flags = packet[1];
  const halfWord = flags & HALF_WORD_IDS ? 2 : 0;
  const tsiAt = 8 + 4 * ((packet[0] >> 2) & 3);
  const tsiBytes = 4 * (flags >> 7) + halfWord;
  const toiBytes = 4 * ((flags >> 5) & 3) + halfWord;
  const idAt = 4 * packet[2];
  const codepoint = packet[3];
  const isSound =
    tsiBytes > 0 &&
    toiBytes > 0 &&
    toiBytes <= 6 &&
    tsiAt + tsiBytes + toiBytes <= idAt &&
    idAt + PAYLOAD_ID_BYTES < packet.length &&
    (codepoint === NO_CODE || codepoint === RAPTORQ);
  if (!isSound) return undefined;
  const blockBytes = codepoint === RAPTORQ ? 1 : 2;
  return {
    tsi: packet.readUIntBE(tsiAt, tsiBytes),
    toi: packet.readUIntBE(tsiAt + tsiBytes, toiBytes),
    codepoint,
    block: packet.readUIntBE(idAt, blockBytes),
    esi: packet.readUIntBE(idAt + blockBytes, PAYLOAD_ID_BYTES - blockBytes),
    payload: packet.subarray(idAt + PAYLOAD_ID_BYTES),
  };
}
