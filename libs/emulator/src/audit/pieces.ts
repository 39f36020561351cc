import { lengthened } from '@cellcast/kit';
import type { Intake } from './playback';

const FROM = 0;
const TO = 1;
const LAST_START = 2;
const TAKEN_BY = 3;
const KEPT_FROM = 4;
const KEPT_TO = 5;
/** The next piece with the same key, or -1. */
const ALIKE = 6;
const ROW = 7;

/** The ranges of one stream that are multicast again and again, each known by its place in a flat array. */
export class Pieces {
  private rows = new Float64Array(0);
  private readonly byKey = new Map<number, number>();
  private readonly inOrder: number[] = [];
  private isSorted = true;

  get count(): number {
    return this.inOrder.length;
  }

  find(from: number, to: number): number {
    // A whole number is a quicker key.
    const key = (from * 16) | 0;
    const newest = this.byKey.get(key) ?? -1;
    for (let piece = newest; piece >= 0; piece = this.rows[piece + ALIKE] | 0) {
      if (this.rows[piece + FROM] === from && this.rows[piece + TO] === to) return piece;
    }
    const piece = ROW * this.count;
    if (piece === this.rows.length) this.rows = lengthened(this.rows, 2 * piece + 4 * ROW);
    const { rows, inOrder } = this;
    rows[piece + FROM] = from;
    rows[piece + TO] = to;
    rows[piece + LAST_START] = -Infinity;
    rows[piece + ALIKE] = newest;
    this.byKey.set(key, piece);
    this.isSorted &&= piece === 0 || rows[inOrder[inOrder.length - 1] + FROM] <= from;
    inOrder.push(piece);
    return piece;
  }

  /** Notes when a piece was last sent, and answers with the time before. */
  sent(piece: number, start: number): number {
    const before = this.rows[piece + LAST_START];
    this.rows[piece + LAST_START] = start;
    return before;
  }

  take(piece: number, viewer: number, from: number, to: number): void {
    this.rows[piece + TAKEN_BY] = viewer;
    this.rows[piece + KEPT_FROM] = from;
    this.rows[piece + KEPT_TO] = to;
  }

  /** Hands over what a viewer took, in order of position. */
  deliver(viewer: number, intake: Intake): void {
    const { rows, inOrder } = this;
    if (!this.isSorted) inOrder.sort((a, b) => rows[a + FROM] - rows[b + FROM]);
    this.isSorted = true;
    let from = 0;
    let to = 0;
    for (const piece of inOrder) {
      if (rows[piece + TAKEN_BY] !== viewer) continue;
      if (rows[piece + KEPT_FROM] !== to) {
        intake.keep(from, to);
        from = rows[piece + KEPT_FROM];
      }
      to = rows[piece + KEPT_TO];
    }
    intake.keep(from, to);
  }
}
