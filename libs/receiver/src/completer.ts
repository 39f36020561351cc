import { LRUCache } from 'lru-cache';
import { packetsBefore, SYMBOL_BYTES, WIRE_DELAYS } from '@cellcast/flute';
import { firstIndex, printable } from '@cellcast/kit';
import { md5Of } from '@cellcast/media';
import type { ControllerCalls } from './controller-calls';
import { ReceptionError } from './errors';
import { Inbox } from './inbox';
import type { LocalRange, Timetable } from './timetable';
import type { WantedFile } from './wanted-file';

const FILES_AT_ONCE = 8;
const RANGES_AT_ONCE = 4;
const DIGEST_SEGMENTS = 8;
const KEPT_DIGEST_PAGES = 512;

export interface CompleterEvents {
  onWhole(file: WantedFile, bytes: Buffer): void;
  onError(error: Error): void;
}

/** Runs of neighbouring symbols, as the first of each and their number. */
function runsOf(symbols: readonly number[]): [first: number, count: number][] {
  const runs: [number, number][] = [];
  for (const symbol of symbols) {
    const last = runs.at(-1);
    if (last && last[0] + last[1] === symbol) last[1]++;
    else runs.push([symbol, 1]);
  }
  return runs;
}

/** A patch of part of a file brings that share of its bytes. The rest of its packets there are FEC's share. */
function packetsToPatch(file: WantedFile, from: number, to: number): [first: number, end: number] {
  const { symbols, packets } = file.coding;
  const [first, end] = [packetsBefore(file, from), packetsBefore(file, to)];
  return [first, end === packets ? end : first + Math.ceil(((end - first) * symbols) / packets)];
}

/** Makes files whole: fetches patches at their time, repairs what is missing when it is due, and checks each digest. */
export class Completer {
  readonly inbox: Inbox;
  /** Files whose packets gave bytes with the wrong digest. */
  spoiltFiles = 0;
  private readonly assembled = new Set<WantedFile>();
  /** From the controller and not from the FDTs, which anyone can send. */
  private readonly digests = new LRUCache<string, Promise<Map<string, string>>>({
    max: KEPT_DIGEST_PAGES,
  });
  private readonly byLevel: Map<number, { files: WantedFile[]; firstOpen: number }>;
  private busy = 0;

  constructor(
    tracks: readonly WantedFile[][],
    private readonly calls: ControllerCalls,
    private readonly events: CompleterEvents,
  ) {
    this.inbox = new Inbox(tracks.flat(), (file) => this.assembled.add(file));
    this.byLevel = new Map(tracks.map((files) => [files[0].level, { files, firstOpen: 0 }]));
  }

  /** The lowest position of which something is missing. */
  get firstMissing(): number {
    const firsts = [...this.byLevel.values()].map(({ files }) =>
      files.find((file) => file.wholeAt === undefined),
    );
    return Math.min(...firsts.map((file) => file?.from ?? Infinity));
  }

  /** Notes which files the viewer has begun to listen for. */
  listen(windows: readonly LocalRange[], now: number): void {
    for (const window of windows) {
      if (window.start - WIRE_DELAYS.lag > now) continue;
      for (const file of this.filesIn(window, window.to)) file.wasListenedFor = true;
    }
  }

  /** Starts what is due, the most urgent first. */
  work(timetable: Timetable, now: number): void {
    const waited = WIRE_DELAYS.lag + WIRE_DELAYS.patience + timetable.delay;
    for (const track of this.byLevel.values()) {
      const { files } = track;
      while (files[track.firstOpen]?.wholeAt !== undefined) track.firstOpen++;
      for (let i = track.firstOpen; i < files.length && this.busy < FILES_AT_ONCE; i++) {
        if (timetable.scheduledAt(files[i].to) + waited > now) break;
        this.begin(files[i], files[i].wasListenedFor ? 'repairBytes' : 'patchBytes');
      }
    }
    for (const patch of timetable.patches) {
      const { start, end, from, to } = patch;
      if (start > now) continue;
      const reached = now >= end ? to : from + ((to - from) * (now - start)) / (end - start);
      for (const file of this.filesIn(patch, reached))
        this.begin(file, 'patchBytes', ...packetsToPatch(file, from, to));
    }
    for (const file of this.assembled) this.begin(file, 'repairBytes', 0, 0);
  }

  /** The files that are not known to be whole, and have packets in the range, up to a position. */
  private *filesIn({ level, from, to }: LocalRange, reached: number): Generator<WantedFile> {
    const { files = [], firstOpen = 0 } = this.byLevel.get(level) ?? {};
    for (
      let i = firstIndex(firstOpen, files.length, (k) => files[k].to > from);
      files[i]?.from <= reached;
      i++
    ) {
      const file = files[i];
      if (file.wholeAt === undefined && packetsBefore(file, to) > packetsBefore(file, from))
        yield file;
    }
  }

  private begin(
    file: WantedFile,
    kind: 'patchBytes' | 'repairBytes',
    fromPacket = 0,
    toPacket = Infinity,
  ): void {
    if (file.isBusy || file.wholeAt !== undefined || this.busy >= FILES_AT_ONCE) return;
    this.assembled.delete(file);
    const symbols = this.inbox.fill(file, (assembly) => assembly.lacking(fromPacket, toPacket));
    if (symbols.length === 0 && !file.assembly?.isWhole) return;
    file.isBusy = true;
    this.busy++;
    void this.complete(file, kind, symbols)
      .catch((error: Error) => this.events.onError(error))
      .finally(() => {
        file.isBusy = false;
        this.busy--;
        if (file.assembly?.isWhole) this.assembled.add(file);
        else this.assembled.delete(file);
      });
  }

  private async complete(
    file: WantedFile,
    kind: 'patchBytes' | 'repairBytes',
    symbols: number[],
  ): Promise<void> {
    const runs = runsOf(symbols);
    const fetchRuns = async (): Promise<void> => {
      for (let run = runs.pop(); run; run = runs.pop()) {
        const [first, count] = run;
        const length = Math.min(count * SYMBOL_BYTES, file.bytes - first * SYMBOL_BYTES);
        const bytes = await this.calls.bytes(file.path, first * SYMBOL_BYTES, length);
        file[kind] += length;
        this.inbox.fill(file, (assembly) => assembly.addBytes(first, bytes));
      }
    };
    const outcomes = await Promise.allSettled(Array.from({ length: RANGES_AT_ONCE }, fetchRuns));
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    if (file.assembly?.isWhole) await this.check(file, file.assembly.bytes());
  }

  private async check(file: WantedFile, bytes: Buffer): Promise<void> {
    const isRight = md5Of(bytes) === (await this.digestOf(file));
    this.inbox.release(file);
    if (isRight) return this.events.onWhole(file, bytes);
    if (file.isSpoilt)
      throw new ReceptionError(
        `${printable(file.path)} does not match its digest, even by unicast; has it changed on the controller's disk?`,
      );
    file.isSpoilt = true;
    this.spoiltFiles++;
    await this.complete(
      file,
      'repairBytes',
      Array.from({ length: file.coding.symbols }, (_, i) => i),
    );
  }

  private async digestOf({ level, segment, path }: WantedFile): Promise<string | undefined> {
    const from = segment - (segment % DIGEST_SEGMENTS);
    const key = `${level} ${from}`;
    const page = this.digests.get(key) ?? this.calls.digests(level, from, DIGEST_SEGMENTS);
    this.digests.set(key, page);
    try {
      return (await page).get(path);
    } catch (error) {
      this.digests.delete(key);
      throw error;
    }
  }
}
