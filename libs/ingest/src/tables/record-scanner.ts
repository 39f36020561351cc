import type { TableLayout } from './layout';
import { ID, lineAt, RECORD_BYTES, SIZE, TIME } from './oracle-general';
import type { Row } from './row';

/** Reads a log of a time, an object and its size. */
export interface ObjectVisitor {
  /** From the row's first cell; NaN where that is no time. */
  secondsOf(row: Row): number;
  /** Takes a whole row, and answers with its object's number, or below 0 if the row is skipped. */
  take(row: Row): number;
  /** Takes a row that differs from one taken before only in its time. */
  repeat(seconds: number, object: number): void;
}

// A slot of the hash table holds an id's two halves, its size, and its number counted from 1.
const [LOW, HIGH, BYTES, NUMBER, SLOT] = [0, 1, 2, 3, 4];
const LONGEST_LINE = 10 + 20 + 10 + 3;

function slotOf(slots: Int32Array, low: number, high: number): number {
  const mask = slots.length - 1;
  const hash = Math.imul(low ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1);
  let slot = ((hash ^ (hash >>> 15)) << 2) & mask;
  while (slots[slot + NUMBER] !== 0 && (slots[slot + LOW] !== low || slots[slot + HIGH] !== high))
    slot = (slot + SLOT) & mask;
  return slot;
}

/** Visits oracleGeneral records. Only what is new is written out as a row, and so read like any log's. */
export class RecordScanner {
  private slots = new Int32Array(SLOT * 1024);
  private objects = 0;
  private readonly text = Buffer.alloc(LONGEST_LINE);
  private lastTime = -1;
  private seconds = NaN;

  constructor(
    private readonly layout: TableLayout,
    private readonly row: Row,
    private readonly visitor: ObjectVisitor,
  ) {}

  /** `line` is the one that the block's first record has in the CSV. */
  scan(view: DataView, line: number): void {
    const { visitor } = this;
    for (let at = 0, end = view.byteLength; at < end; at += RECORD_BYTES) {
      const time = view.getUint32(at + TIME, true);
      if (time !== this.lastTime) this.readTime(time);
      const { slots, seconds } = this;
      const slot = slotOf(slots, view.getInt32(at + ID, true), view.getInt32(at + ID + 4, true));
      const number = slots[slot + NUMBER];
      if (number > 0 && slots[slot + BYTES] === view.getInt32(at + SIZE, true) && seconds >= 0)
        visitor.repeat(seconds, number - 1);
      else this.take(view, at, slot, line + at / RECORD_BYTES);
    }
  }

  private readTime(time: number): void {
    const { row, text } = this;
    row.bytes = text;
    row.setCell(0, 0, text.write(String(time)));
    this.lastTime = time;
    this.seconds = this.visitor.secondsOf(row);
  }

  private take(view: DataView, at: number, slot: number, line: number): void {
    const { row, text, slots } = this;
    row.line = line;
    this.layout.splitter.split(row, text, 0, text.write(lineAt(view, at)));
    const number = this.visitor.take(row);
    if (number < 0) return;
    if (slots[slot + NUMBER] === 0) this.objects++;
    slots[slot + LOW] = view.getInt32(at + ID, true);
    slots[slot + HIGH] = view.getInt32(at + ID + 4, true);
    slots[slot + BYTES] = view.getInt32(at + SIZE, true);
    slots[slot + NUMBER] = number + 1;
    if (2 * SLOT * this.objects > slots.length) this.grow();
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    for (let at = 0; at < old.length; at += SLOT) {
      if (old[at + NUMBER] === 0) continue;
      const slot = slotOf(slots, old[at + LOW], old[at + HIGH]);
      for (let i = 0; i < SLOT; i++) slots[slot + i] = old[at + i];
    }
  }
}
