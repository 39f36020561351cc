/** A factor of 22,000 on the price stops any booking, and the way back down stays short. */
const HIGHEST_LEVEL = 10;

export type ScarcitySnapshot = [level: number, at: number];

/** The price of multicast room. It rises with each second of the room that is asked for, and falls with time. */
export class Scarcity {
  private level = 0;
  private at = 0;

  constructor(private readonly memorySeconds: number) {}

  /** What a multicast costs on top of its own price, as a multiple of that; 0 while there is room to spare. */
  surcharge(now: number): number {
    return Math.expm1(this.levelAt(now));
  }

  /** A negative number gives room back. */
  ask(roomSeconds: number, now: number): void {
    this.level = Math.min(HIGHEST_LEVEL, this.levelAt(now) + roomSeconds / this.memorySeconds);
    this.at = now;
  }

  snapshot(): ScarcitySnapshot {
    return [this.level, this.at];
  }

  restore([level, at]: ScarcitySnapshot): void {
    this.level = level;
    this.at = at;
  }

  private levelAt(now: number): number {
    return Math.max(0, this.level - (now - this.at) / this.memorySeconds);
  }
}
