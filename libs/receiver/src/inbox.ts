import { LRUCache } from 'lru-cache';
import { type AlcPacket, parseFdt, parsePacket, SYMBOL_BYTES } from '@cellcast/flute';
import { FileAssembly } from './file-assembly';
import type { WantedFile } from './wanted-file';

/** About 130 MB of files that are not whole yet, and 6 MB of packets whose FDT has not come. */
const MOST_SYMBOLS = 90_000;
const MOST_UNNAMED_PACKETS = 4096;
const MOST_OBJECTS = 8192;

/**
 * Sorts packets into the title's files. A `Content-Location` is only ever looked up among those, so
 * no packet can name a path, and all that is held has a bound.
 */
export class Inbox {
  /** Packets that were damaged, or did not fit the file that they named. */
  rejectedPackets = 0;
  private readonly byLocation: Map<string, WantedFile>;
  /** By TSI and TOI; false for another title's. */
  private readonly objects = new LRUCache<string, WantedFile | false>({ max: MOST_OBJECTS });
  private readonly unnamed = new LRUCache<string, AlcPacket[]>({
    maxSize: MOST_UNNAMED_PACKETS,
    sizeCalculation: ({ length }) => length,
  });
  private readonly partial = new Set<WantedFile>();
  private symbols = 0;

  constructor(
    files: readonly WantedFile[],
    private readonly onAssembled: (file: WantedFile) => void,
    private readonly mostSymbols = MOST_SYMBOLS,
  ) {
    this.byLocation = new Map(files.map((file) => [file.location, file]));
  }

  /** Packets and symbols. */
  get held(): number {
    return this.symbols + this.unnamed.calculatedSize;
  }

  take(datagram: Buffer, isExpected: (tsi: number) => boolean): void {
    const packet = parsePacket(datagram);
    if (!packet || !isExpected(packet.tsi)) return void this.rejectedPackets++;
    if (packet.toi === 0) return this.readFdt(packet);
    if (datagram.length > 2 * SYMBOL_BYTES) return void this.rejectedPackets++;
    const key = `${packet.tsi} ${packet.toi}`;
    const file = this.objects.get(key);
    if (file) this.addPacket(file, packet);
    else if (file === undefined) this.unnamed.set(key, [...(this.unnamed.get(key) ?? []), packet]);
  }

  /** Changes a file's assembly, and keeps count of what that holds. */
  fill<T>(file: WantedFile, add: (assembly: FileAssembly) => T): T {
    const assembly = (file.assembly ??= new FileAssembly(file.coding));
    const before = assembly.size;
    this.partial.add(file);
    const outcome = add(assembly);
    this.symbols += assembly.size - before;
    return outcome;
  }

  release(file: WantedFile): void {
    this.symbols -= file.assembly?.size ?? 0;
    file.assembly = undefined;
    this.partial.delete(file);
  }

  private readFdt({ tsi, payload }: AlcPacket): void {
    const entries = parseFdt(payload.toString());
    if (!entries) this.rejectedPackets++;
    for (const { toi, location } of entries ?? []) {
      const key = `${tsi} ${toi}`;
      const file = this.byLocation.get(location) ?? false;
      this.objects.set(key, file);
      if (file) for (const packet of this.unnamed.get(key) ?? []) this.addPacket(file, packet);
      this.unnamed.delete(key);
    }
  }

  private addPacket(file: WantedFile, packet: AlcPacket): void {
    if (file.wholeAt !== undefined || file.isSpoilt || file.assembly?.isWhole) return;
    if (!this.fill(file, (assembly) => assembly.addPacket(packet))) this.rejectedPackets++;
    if (file.assembly?.isWhole) this.onAssembled(file);
    if (this.symbols > this.mostSymbols) this.dropFarthest();
  }

  /** What plays last has the most time to come again. */
  private dropFarthest(): void {
    const idle = [...this.partial].filter(({ isBusy }) => !isBusy).sort((a, b) => a.from - b.from);
    while (this.symbols > 0.9 * this.mostSymbols && idle.length > 0)
      this.release(idle.pop() as WantedFile);
  }
}
