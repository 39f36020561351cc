import { BITS_PER_BYTE } from '@cellcast/kit';
import { type FileCoding, PLAIN_BLOCK_SYMBOLS } from './coding';
import { fdtXml } from './fdt';
import { ObjectIds } from './object-ids';
import {
  fdtPacket,
  HEADER_BYTES,
  IP_UDP_BYTES,
  RAPTORQ,
  SYMBOL_BYTES,
  writeHeader,
} from './packets';
import {
  followsFdt,
  packetsBefore,
  type PlacedFile,
  placeSegment,
  positionOfPacket,
  segmentAt,
  segmentsIn,
  type MediaTrack,
} from './placement';
import { RateWindow } from './rate-window';

const NO_SPACE: Buffer = Buffer.alloc(0);
const DATAGRAM_BYTES = HEADER_BYTES + SYMBOL_BYTES;
const FDT_LIFE_SECONDS = 3600;

export interface FileContent {
  bytes: Buffer;
  /** In base64. */
  md5: string;
}

/** Gives a buffer of this length to read into. */
export type Allocate = (bytes: number) => Buffer;

/** A track whose files can be read. */
export interface SendableTrack extends MediaTrack {
  /** At the bitrate, from IP up. */
  reservedBitsPerSecond: number;
  read(path: string, allocate?: Allocate): FileContent;
}

/** Positions `from` to `to` go out from `start` on, `pace` of them a second. Times are Unix seconds. */
export interface ChannelWork {
  track: SendableTrack;
  start: number;
  pace: number;
  from: number;
  to: number;
}

/** Bytes by what they are; the first four add up to the IP packets. */
export class WireTally {
  mediaBytes = 0;
  /** Repair symbols, and the padding of last symbols. */
  fecBytes = 0;
  fdtBytes = 0;
  headerBytes = 0;
  packets = 0;
  skippedPackets = 0;
}

/** What the channels of one sender share. */
export interface SenderParts {
  redundancy: number;
  /** The repair symbols of one block. */
  encode(block: Buffer, repairs: number): Buffer[];
  /** A packet that would leave later than this is skipped, unless its channel is very slow. */
  mostLateSeconds: number;
  tally: WireTally;
}

interface OpenFile {
  file: PlacedFile;
  bytes: Buffer;
  toi: number;
  fdt: Buffer;
  repairs: Buffer[][];
}

/** What a datagram takes of its channel's time. */
function secondsOf(length: number, { track, pace }: ChannelWork): number {
  return ((IP_UDP_BYTES + length) * BITS_PER_BYTE) / (track.reservedBitsPerSecond * pace);
}

/** Turns one channel's bursts into paced packets. It reads no clock: the caller gives the time. */
export class ChannelSender {
  /** When `run` next has something to do. */
  nextAt = Infinity;
  private readonly queue: ChannelWork[] = [];
  private readonly window = new RateWindow();
  private readonly ids = new ObjectIds();
  private datagram = Buffer.alloc(DATAGRAM_BYTES);
  private work?: ChannelWork;
  private track?: SendableTrack;
  private ranAt = 0;
  private segment = -1;
  private files: PlacedFile[] = [];
  private fileIndex = 0;
  /** The next packet of that file, and the first that is not part of the work in hand. */
  private packet = 0;
  private endPacket = 0;
  private open?: OpenFile;
  /** The packet that was last sent of the open file, and the last that an FDT went before. */
  private lastSent = -1;
  private announced = -1;
  /** Each file is read over the one before, which spares the collector most of its work. */
  private space = NO_SPACE;
  private readonly allocate: Allocate = (bytes) => {
    if (this.space.length < bytes) this.space = Buffer.allocUnsafeSlow(bytes + (bytes >>> 3));
    return this.space.subarray(0, bytes);
  };

  /** `emit` answers true if it keeps the packet after it returns; otherwise its bytes are used again. */
  constructor(
    private readonly tsi: number,
    private readonly parts: SenderParts,
    private readonly emit: (packet: Buffer) => boolean,
  ) {}

  /** Work must come in the order of its times. */
  add(work: ChannelWork): void {
    this.queue.push(work);
    this.nextAt = Math.min(this.nextAt, work.start);
  }

  /** Opens an idle channel's next file ahead of its time, so that many can start at once. It throws as `run` does. */
  prepare(): void {
    if (this.work) return;
    try {
      this.moveOn();
      if (this.work) this.fileInHand(this.work, this.nextAt);
    } catch (error) {
      this.abandon();
      throw error;
    }
  }

  /** Sends what is due. If a title cannot be read, it skips the work in hand and throws. */
  run(now: number, timeAfter: () => number = () => now): void {
    this.ranAt = now;
    try {
      if (!this.work) this.moveOn();
      while (this.work && this.nextAt <= now) {
        const opensAt = this.window.opensAt(now);
        if (this.isTooLate(this.work, now)) this.skip();
        else if (opensAt > now) this.nextAt = Math.min(opensAt, now + 1);
        else this.send(this.work, now);
      }
    } catch (error) {
      this.abandon();
      throw error;
    } finally {
      this.window.stamp(timeAfter());
    }
  }

  /** Lets go of the file in hand, if nothing has been sent since this time. */
  restIfQuietSince(time: number): void {
    if (this.work || this.ranAt > time) return;
    this.open = undefined;
    this.space = NO_SPACE;
  }

  private dueAt({ start, from, pace }: ChannelWork): number {
    const position = positionOfPacket(this.files[this.fileIndex], this.packet);
    return start + Math.max(0, position - from) / pace;
  }

  /** The rate window itself holds a packet back, for up to a packet's time or a second. A slow channel must allow for that. */
  private isTooLate(work: ChannelWork, now: number): boolean {
    const late = now - this.dueAt(work);
    const most = this.parts.mostLateSeconds;
    return late > most && late > Math.min(1 + most, 2 * secondsOf(DATAGRAM_BYTES, work));
  }

  private skip(): void {
    this.parts.tally.skippedPackets++;
    this.packet++;
    this.moveOn();
  }

  private abandon(): void {
    this.parts.tally.skippedPackets += Math.max(1, this.endPacket - this.packet);
    this.work = this.track = undefined;
    this.packet = this.endPacket = 0;
    this.nextAt = this.queue.at(0)?.start ?? Infinity;
  }

  private send(work: ChannelWork, now: number): void {
    const { packet } = this;
    const file = this.files[this.fileIndex];
    const open = this.fileInHand(work, now);
    const wantsFdt = packet !== this.lastSent + 1 || followsFdt(packet, file.coding);
    if (wantsFdt && this.announced !== packet) {
      this.announced = packet;
      this.parts.tally.fdtBytes += IP_UDP_BYTES + open.fdt.length;
      return this.put(open.fdt, work);
    }
    const length = this.writeSymbol(open, file.coding, packet);
    this.lastSent = this.packet++;
    this.announced = -1;
    this.put(length === DATAGRAM_BYTES ? this.datagram : this.datagram.subarray(0, length), work);
    this.moveOn();
  }

  private put(datagram: Buffer, work: ChannelWork): void {
    this.window.add(secondsOf(datagram.length, work));
    this.parts.tally.packets++;
    if (this.emit(datagram)) this.datagram = Buffer.alloc(DATAGRAM_BYTES);
  }

  private fileInHand({ track, pace }: ChannelWork, now: number): OpenFile {
    const file = this.files[this.fileIndex];
    if (this.open?.file === file && this.packet > this.lastSent) return this.open;
    const { location, coding } = file;
    this.open = undefined;
    const { bytes, md5 } = track.read(file.path, this.allocate);
    const toi = this.ids.toiOf(location, now);
    const expiresAt = now + (file.to - file.from) / pace + FDT_LIFE_SECONDS;
    const xml = fdtXml({ toi, location }, coding, md5, expiresAt);
    const fdt = fdtPacket(this.tsi, this.ids.nextInstance(now), xml, PLAIN_BLOCK_SYMBOLS);
    this.lastSent = this.announced = -1;
    return (this.open = { file, bytes, toi, fdt, repairs: [] });
  }

  /** Writes a packet into `datagram`, and answers with its length. */
  private writeSymbol(open: OpenFile, coding: FileCoding, packet: number): number {
    const { datagram, parts, tsi } = this;
    const { codepoint } = coding;
    const block = coding.blockOf(packet);
    const source = coding.blocks[block];
    const esi = packet - source.firstPacket;
    writeHeader(datagram, { tsi, toi: open.toi, codepoint, block, esi });
    parts.tally.headerBytes += IP_UDP_BYTES + HEADER_BYTES;
    if (esi >= source.symbols) {
      open.repairs[block] ??= parts.encode(coding.partOf(open.bytes, source), source.repairs);
      datagram.set(open.repairs[block][esi - source.symbols], HEADER_BYTES);
      parts.tally.fecBytes += SYMBOL_BYTES;
      return DATAGRAM_BYTES;
    }
    const symbol = source.firstSymbol + esi;
    const own = coding.bytesIn(symbol);
    open.bytes.copy(datagram, HEADER_BYTES, symbol * SYMBOL_BYTES, symbol * SYMBOL_BYTES + own);
    parts.tally.mediaBytes += own;
    if (codepoint !== RAPTORQ || own === SYMBOL_BYTES) return HEADER_BYTES + own;
    datagram.fill(0, HEADER_BYTES + own);
    parts.tally.fecBytes += SYMBOL_BYTES - own;
    return DATAGRAM_BYTES;
  }

  /** Goes to the next packet that any work covers. */
  private moveOn(): void {
    while (!this.work || this.packet >= this.endPacket) {
      if (this.work && this.nextFile(this.work)) continue;
      this.work = this.queue.shift();
      if (!this.work) return void (this.nextAt = Infinity);
      this.enter(this.work, segmentAt(this.work.track, this.work.from));
    }
    this.nextAt = this.dueAt(this.work);
  }

  /** False when the work is done. */
  private nextFile(work: ChannelWork): boolean {
    const file = this.files[++this.fileIndex];
    if (file) {
      this.packet = packetsBefore(file, work.from);
      this.endPacket = packetsBefore(file, work.to);
      return this.endPacket > 0;
    }
    const next = this.segment + 1;
    if (next === segmentsIn(work.track) || next * work.track.segmentSeconds >= work.to)
      return false;
    this.enter(work, next);
    return true;
  }

  private enter({ track }: ChannelWork, segment: number): void {
    if (track !== this.track) this.ids.forgetFiles();
    if (track !== this.track || segment !== this.segment)
      this.files = placeSegment(track, segment, this.parts.redundancy);
    this.track = track;
    this.segment = segment;
    this.fileIndex = -1;
    this.packet = this.endPacket = 0;
  }
}
