import { ratio } from '@cellcast/kit';
import { Bands, WatchCurve } from '@cellcast/video';

/** How many viewings last so many slots, read from a watch curve once for each count. */
class Lasting {
  private readonly bySlots: number[] = [];

  constructor(
    private readonly bands: Bands,
    private readonly slotSeconds: number,
  ) {}

  /** Half a slot is added, as a viewer comes anywhere in its first. */
  after(slots: number): number {
    const { bySlots } = this;
    while (bySlots.length <= slots)
      bySlots.push(this.bands.smoothAt((bySlots.length + 0.5) * this.slotSeconds));
    return bySlots[slots];
  }
}

/** Tells how likely one stream's viewers are to stay for a segment. */
export class Staying {
  private readonly fromStart: Lasting | undefined;
  private readonly midway: Lasting | undefined;
  private readonly plays: Bands;

  constructor(
    { isWhole, plays, fromStart, midway }: WatchCurve,
    private readonly slotSeconds: number,
  ) {
    this.plays = plays;
    this.fromStart = isWhole ? undefined : new Lasting(fromStart, slotSeconds);
    this.midway = midway ? new Lasting(midway.lasting, slotSeconds) : this.fromStart;
  }

  /** False where viewers stop at a place in the video, however long they have watched. */
  isEverPlayed(segment: number): boolean {
    return !this.midway || this.plays.at((segment + 0.5) * this.slotSeconds) > 0;
  }

  /** The chance that a member is still there in the middle of a segment that is `slack` slots ahead. */
  chance(phase: number, joined: number, slot: number, slack: number): number {
    const lasting = phase === joined ? this.fromStart : this.midway;
    if (!lasting) return 1;
    const age = slot - joined;
    return Math.min(1, ratio(lasting.after(age + slack), lasting.after(age - 1)));
  }
}
