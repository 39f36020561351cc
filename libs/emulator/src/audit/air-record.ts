import { firstIndex } from '@cellcast/kit';
import { Pieces } from './pieces';
import {
  END,
  FROM,
  type AuditedTerminal,
  type Sending,
  START,
  TO,
  TOLERANCE_SECONDS,
} from './playback';

const CHANNEL = 4;
const PIECE = 5;
const ROW = 6;

const firstCopies = new Int32Array(1024);

export interface ListeningSpan {
  channel: number;
  start: number;
  end: number;
}

/** One stream's recent multicasts, in the order in which they ended. Flat arrays keep the scans quick. */
export class AirRecord {
  private rows = new Float64Array(0);
  private count = 0;
  private longestSeconds = 0;
  private viewers = 0;

  // Each index is built when a viewer first needs it, so that a run pays for just one.
  private byChannel: number[][] | undefined;
  /** For each row so far looked at, when its piece was sent before. */
  private sentBefore: number[] = [];
  private pieces: Pieces | undefined;

  /** Those that ended before `neededFrom` may be forgotten to make room. */
  add({ start, end, from, to }: Sending, channel: number, neededFrom: number): void {
    if (ROW * this.count === this.rows.length) this.makeRoom(neededFrom);
    const { rows } = this;
    const row = ROW * this.count++;
    rows[row + START] = start;
    rows[row + END] = end;
    rows[row + FROM] = from;
    rows[row + TO] = to;
    rows[row + CHANNEL] = channel;
    this.longestSeconds = Math.max(this.longestSeconds, end - start);
    if (this.byChannel) (this.byChannel[channel] ??= []).push(row);
  }

  /** Takes back the last one added. */
  retract(): void {
    const row = ROW * --this.count;
    this.byChannel?.[this.rows[row + CHANNEL]].pop();
    if (this.sentBefore.length <= this.count) return;
    this.pieces?.sent(this.rows[row + PIECE], this.sentBefore.pop() as number);
  }

  /** For a terminal that listens to given channels at given times. */
  playWindows(playback: AuditedTerminal, windows: readonly ListeningSpan[]): void {
    const { rows } = this;
    const byChannel = this.byChannel ?? this.indexChannels();
    for (const { channel, start, end } of windows) {
      const list = byChannel[channel] ?? [];
      playback.listen(start, end);
      let i = firstIndex(0, list.length, (index) => rows[list[index] + END] > start);
      for (; i < list.length && rows[list[i] + START] < end; i++)
        playback.take(playback.multicast, rows, list[i]);
    }
  }

  /** For a terminal that takes the first copy of everything sent between two times. */
  playFirstCopies(playback: AuditedTerminal, start: number, end: number): void {
    const pieces = this.indexPieces();
    const { rows, sentBefore } = this;
    const viewer = ++this.viewers;
    const earliest = start - TOLERANCE_SECONDS;
    const last = this.firstEndingAfter(end + this.longestSeconds);
    for (let next = this.firstEndingAfter(start); next < last;) {
      // Which rows are first copies cannot be foretold, so they are listed with no branch.
      let count = 0;
      for (const end = Math.min(last, next + firstCopies.length); next < end; next++) {
        firstCopies[count] = ROW * next;
        count += +(sentBefore[next] < earliest);
      }
      for (let i = 0; i < count; i++) {
        const row = firstCopies[i];
        if (rows[row + START] < earliest || !playback.receive(playback.multicast, rows, row))
          continue;
        pieces.take(rows[row + PIECE] | 0, viewer, playback.keptFrom, playback.keptTo);
      }
    }
    pieces.deliver(viewer, playback.multicast);
  }

  private firstEndingAfter(time: number): number {
    return firstIndex(0, this.count, (i) => this.rows[ROW * i + END] > time);
  }

  private makeRoom(neededFrom: number): void {
    const forgotten = this.firstEndingAfter(neededFrom);
    this.count -= forgotten;
    const kept = this.rows.subarray(ROW * forgotten);
    if (forgotten <= this.count / 2) this.rows = new Float64Array(ROW * (16 + 2 * this.count));
    this.rows.set(kept);
    this.byChannel = undefined;
    this.sentBefore = this.sentBefore.slice(forgotten);
    if ((this.pieces?.count ?? 0) <= 2 * this.count) return;
    // Segments cut short by a leaver are pieces of their own, and would pile up.
    this.sentBefore = [];
    this.pieces = undefined;
  }

  private indexChannels(): number[][] {
    const byChannel: number[][] = [];
    for (let row = 0; row < ROW * this.count; row += ROW)
      (byChannel[this.rows[row + CHANNEL]] ??= []).push(row);
    return (this.byChannel = byChannel);
  }

  private indexPieces(): Pieces {
    const { rows, sentBefore } = this;
    const pieces = (this.pieces ??= new Pieces());
    for (let row = ROW * sentBefore.length; row < ROW * this.count; row += ROW) {
      const piece = pieces.find(rows[row + FROM], rows[row + TO]);
      rows[row + PIECE] = piece;
      sentBefore.push(pieces.sent(piece, rows[row + START]));
    }
    return pieces;
  }
}
