/** Ranks the slots of one store. Slots are small whole numbers from 1 up. */
export interface Eviction {
  /** Hears of a unit before room is made for it. `weight` is what it takes of the store's room. */
  arriving?(stream: number, segment: number, weight: number): void;
  /** `hits` is 0, except while a snapshot is restored. */
  inserted(slot: number, hits: number): void;
  touched(slot: number, hits: number): void;
  /** A unit that is held in part has grown or shrunk. */
  resized?(slot: number, weight: number): void;
  /** Chooses the slot to go, and forgets it. */
  evict(): number;
  /** Every slot, in an order of insertion that rebuilds this state. */
  slots(): number[];
  /** JSON data of what that order does not hold, which `restore` takes after the insertions. */
  snapshot?(): unknown;
  restore?(snapshot: unknown): void;
}
