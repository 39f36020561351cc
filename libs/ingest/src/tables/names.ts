import { counted, InputError } from '@cellcast/kit';
import { LIMITS, mebibytes } from '@cellcast/units';
import type { Row } from './row';

export const NO_NAME = -1;

// A slot holds a spelling's hash, where its bytes start and end, and its name's number.
const SLOT = 4;

/** What logs and database dumps write for "none". */
function isNone(name: string): boolean {
  return name === '' || name === '-' || name === '\\N';
}

/** FNV-1a, with its high bits folded into the low ones that choose a slot. */
function hashOf(bytes: Buffer, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash ^ (hash >>> 15);
}

/** Numbers the names in a column. A spelling seen before is found by its bytes, with no string made. */
export class Names {
  readonly list: string[] = [];
  private slots = new Int32Array(SLOT * 1024);
  private spellings = Buffer.alloc(0);
  private spellingBytes = 0;
  private filled = 0;

  /** `what` is the plural, with its file, for the message at the limit. */
  constructor(
    private readonly what: string,
    private readonly limit: number = LIMITS.names,
  ) {}

  numberOf(name: string): number {
    if (isNone(name)) return NO_NAME;
    const bytes = Buffer.from(name);
    const known = this.find(bytes, 0, bytes.length);
    if (known !== undefined) return known;
    if (this.list.length === this.limit) throw this.pastLimit(counted(this.limit, 'name'));
    return this.learn(bytes, 0, bytes.length, this.list.push(name) - 1);
  }

  read(row: Row, column: number): number {
    const { bytes } = row;
    const start = row.starts[column];
    const end = row.ends[column];
    if (start === end) return NO_NAME;
    const known = this.find(bytes, start, end);
    if (known !== undefined) return known;

    const number = this.numberOf(row.text(column));
    // Most cells spell their name as it is, and so are known by now.
    return this.find(bytes, start, end) ?? this.learn(bytes, start, end, number);
  }

  private find(bytes: Buffer, start: number, end: number): number | undefined {
    const { slots, spellings } = this;
    const hash = hashOf(bytes, start, end);
    const length = end - start;
    const mask = slots.length - 1;
    for (let slot = (hash << 2) & mask; slots[slot + 2] !== 0; slot = (slot + SLOT) & mask) {
      const from = slots[slot + 1];
      if (slots[slot] !== hash || slots[slot + 2] - from !== length) continue;
      let same = 0;
      while (same < length && spellings[from + same] === bytes[start + same]) same++;
      if (same === length) return slots[slot + 3];
    }
    return undefined;
  }

  private learn(bytes: Buffer, start: number, end: number, number: number): number {
    const from = this.spellingBytes;
    const to = (this.spellingBytes += end - start);
    if (to > LIMITS.nameBytes) throw this.pastLimit(mebibytes(LIMITS.nameBytes));
    if (to > this.spellings.length) this.spellings = Buffer.concat([this.spellings], 2 * to);
    for (let i = 0; i < end - start; i++) this.spellings[from + i] = bytes[start + i];
    this.place(hashOf(bytes, start, end), from, to, number);
    if (++this.filled * 2 * SLOT > this.slots.length) this.grow();
    return number;
  }

  private place(hash: number, from: number, to: number, number: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (hash << 2) & mask;
    while (slots[slot + 2] !== 0) slot = (slot + SLOT) & mask;
    slots[slot] = hash;
    slots[slot + 1] = from;
    slots[slot + 2] = to;
    slots[slot + 3] = number;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += SLOT) {
      if (old[at + 2] !== 0) this.place(old[at], old[at + 1], old[at + 2], old[at + 3]);
    }
  }

  private pastLimit(limit: string): InputError {
    return new InputError(
      `${this.what} are past the limit of ${limit}; check that the right column is read`,
    );
  }
}
