import { isUtf8 } from 'node:buffer';
import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { endianness } from 'node:os';
import { UnusableStoreError } from '../store-errors';

// LMDB trusts its file: a page that is missing or garbled ends the process with a signal. So the
// file is read here first. The offsets are those of the structs in the lmdb package's mdb.c.
const MAGIC = 0xbeefc0de;
const PAGE = { flags: 18, lower: 20, header: 24 };
const META = { magic: 24, freeTree: 48, mainTree: 96, transaction: 152, end: 160 };
const TREE = { entries: 32, root: 40, end: 48 };
const NODE = { flags: 4, keySize: 6, key: 8 };
const [BRANCH, LEAF, OVERFLOW] = [1, 2, 4];
const [BIG_VALUE, SUBTREE] = [1, 2];
const NO_PAGE = 2n ** 64n - 1n;
const KNOWS_LAYOUT = endianness() === 'LE' && /64$/.test(process.arch);

class Damage extends Error {}

const numberAt = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));

class PageWalk {
  private readonly seen = new Set<number>();
  private pageSize = 0;

  constructor(private readonly file: number) {}

  /** The newer of the two pages that say where the trees are. */
  meta(): Buffer {
    const metaAt = (position: number): Buffer => {
      const meta = this.read(position, META.end);
      if (meta.readUInt32LE(META.magic) !== MAGIC) throw new Damage('it lacks the head of one');
      return meta;
    };
    const first = metaAt(0);
    this.pageSize = first.readUInt32LE(META.freeTree);
    if (this.pageSize < 512 || this.pageSize > 2 ** 16) throw new Damage('its head is garbled');
    const second = metaAt(this.pageSize);
    this.read(this.pageSize, this.pageSize);
    return numberAt(second, META.transaction) > numberAt(first, META.transaction) ? second : first;
  }

  all(): void {
    const meta = this.meta();
    this.tree(meta.subarray(META.freeTree), false);
    this.tree(meta.subarray(META.mainTree), true);
  }

  private tree(record: Buffer, holdsText: boolean): void {
    const isEmpty = record.readBigUInt64LE(TREE.root) === NO_PAGE;
    const entries = isEmpty ? 0 : this.entriesUnder(numberAt(record, TREE.root), holdsText);
    if (entries !== numberAt(record, TREE.entries)) throw new Damage('a table has lost entries');
  }

  private entriesUnder(number: number, holdsText: boolean): number {
    const page = this.page(number, BRANCH | LEAF, this.pageSize);
    const count = page.readUInt16LE(PAGE.lower) / 2;
    let entries = 0;
    for (let i = 0; i < count; i++) {
      const node = page.subarray(PAGE.header + page.readUInt16LE(PAGE.header + 2 * i));
      if (page.readUInt16LE(PAGE.flags) & BRANCH) {
        entries += this.entriesUnder(node.readUIntLE(0, 6), holdsText);
      } else {
        if (!this.isWhole(node, holdsText)) throw new Damage(`page ${number} has a garbled value`);
        entries++;
      }
    }
    return entries;
  }

  /** LMDB keeps no checksums, but the store's values are JSON, which holds no zero byte. */
  private isWhole(node: Buffer, holdsText: boolean): boolean {
    const [size, flags] = [node.readUInt32LE(0), node.readUInt16LE(NODE.flags)];
    const data = node.subarray(NODE.key + node.readUInt16LE(NODE.keySize));
    if (flags === SUBTREE) return (this.tree(data.subarray(0, TREE.end), holdsText), true);
    const value =
      flags === BIG_VALUE
        ? this.page(numberAt(data, 0), OVERFLOW, PAGE.header + size).subarray(PAGE.header)
        : data.subarray(0, size);
    if (flags > BIG_VALUE || value.length < size) return false;
    if (holdsText) return isUtf8(value) && !value.includes(0);
    // A list of free pages begins with its length.
    return size >= 8 && 8 * numberAt(value, 0) < size;
  }

  private page(number: number, kinds: number, length: number): Buffer {
    const page = this.read(number * this.pageSize, length);
    const isIt = numberAt(page, 0) === number && page.readUInt16LE(PAGE.flags) & kinds;
    if (!isIt || this.seen.has(number)) throw new Damage(`page ${number} is garbled`);
    this.seen.add(number);
    return page;
  }

  private read(position: number, length: number): Buffer {
    const { size } = fstatSync(this.file);
    if (position + length > size) throw new Damage(`it is cut short, at ${size} bytes`);
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length;)
      done += readSync(this.file, bytes, done, length - done, position + done);
    return bytes;
  }
}

function check(path: string, fix: string, walk: (pages: PageWalk) => void): void {
  if (!KNOWS_LAYOUT || !existsSync(path)) return;
  let file: number | undefined;
  try {
    walk(new PageWalk((file = openSync(path, 'r'))));
  } catch (error) {
    const { message, syscall, code } = error as NodeJS.ErrnoException;
    const cause = error instanceof Damage ? message : 'a page points outside itself';
    throw new UnusableStoreError(
      "the store's file is damaged",
      syscall
        ? `cannot read ${path} (${code}); check its owner and its disk`
        : `${path} is damaged or is not a Cellcast store: ${cause}. It was left as it is; ${fix}`,
    );
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

const RESTORE = 'restore a backup with `cellcast restore --replace`, or choose another --data';

/** Enough for LMDB to open the file and begin a transaction. */
export function checkHead(path: string, fix = RESTORE): void {
  check(path, fix, (pages) => pages.meta());
}

/** Reads every page that is in use. Beside a writer, hold a read transaction meanwhile. */
export function checkPages(path: string): void {
  check(path, RESTORE, (pages) => pages.all());
}
