import { firstIndex } from '@cellcast/kit';
import type { Stream } from '@cellcast/video';
import { Flow } from '../scheduler';
import type { Range, Transmission } from '../transmission';
import type { Staying } from './staying';
import type { StreamPrices } from './stream-prices';

/** A pooled viewer. It plays segment j during slot `phase + j`, and hears the slots after `joined`. */
export class Member extends Flow {
  phase = 0;
  joined = 0;
  /** Kept only for a terminal with limits; any other has all that was sent since it joined. */
  has: Uint8Array | undefined = undefined;
  /** Segments in its buffer beyond the one that plays, and transmissions in this slot. */
  stored = 0;
  receiving = 0;
  closed = false;
}

export interface InFlight {
  transmission: Transmission;
  segment: number;
  /** The slot in which the segment was sent before this. */
  previous: number;
}

// A member's seat in `seats`. Its unicast may run on to the video's end, until a multicast takes over.
const PHASE = 0;
const JOINED = 1;
const RUNS_ON = 2;
const CHANGES_AT = 3;
const SEAT = 4;

/** The pooled viewers of one stream, the furthest into it first. A member is known by its index. */
export class Audience {
  readonly members: Member[] = [];
  /** What a slot asks of each member, side by side: fetching members from all over memory is what takes time. */
  private readonly seats: number[] = [];
  /** How many members' unicasts run on. */
  private running = 0;
  /** The least and greatest phase of those who have left since the last sweep. */
  private leavers: [number, number] | undefined = undefined;
  inFlight: InFlight[] = [];
  readonly segments: number;
  /** The slot of each segment's last multicast. */
  readonly lastSent: Float64Array;
  /** The latest of those. */
  lastMulticast = 0;
  /** Both are worked out when first needed. */
  prices: StreamPrices | undefined = undefined;
  staying: Staying | undefined = undefined;
  /** Kept by `Audiences`. */
  place = 0;

  constructor(
    readonly stream: Stream,
    private readonly slotSeconds: number,
    /** Whether terminals have limits. */
    private readonly isLimited: boolean,
  ) {
    this.segments = Math.max(1, Math.ceil(stream.lengthSeconds / slotSeconds - 1e-9));
    this.lastSent = new Float64Array(this.segments);
  }

  startOf(segment: number): number {
    return segment < this.segments ? segment * this.slotSeconds : this.stream.lengthSeconds;
  }

  get size(): number {
    return this.seats.length / SEAT;
  }

  phaseOf(index: number): number {
    return this.seats[SEAT * index + PHASE];
  }

  joinedAt(index: number): number {
    return this.seats[SEAT * index + JOINED];
  }

  runsOn(index: number): boolean {
    return this.seats[SEAT * index + RUNS_ON] === 1;
  }

  /** Before this slot a member lacks each segment as it plays if its unicast runs on, and has it if not. */
  changesAt(index: number): number {
    return this.seats[SEAT * index + CHANGES_AT];
  }

  setRunsOn(index: number, runsOn: boolean): void {
    this.running += Number(runsOn) - this.seats[SEAT * index + RUNS_ON];
    this.seats[SEAT * index + RUNS_ON] = Number(runsOn);
    this.seats[SEAT * index + CHANGES_AT] = 0;
  }

  lacks(index: number, segment: number): boolean {
    if (this.isLimited) return this.members[index].has?.[segment] === 0;
    const joined = this.joinedAt(index);
    return this.lastMulticast <= joined || this.lastSent[segment] <= joined;
  }

  /** Works out `changesAt`, for a member that needs no change in this slot. */
  lookAhead(index: number, slot: number): void {
    const [phase, runsOn] = [this.phaseOf(index), this.runsOn(index)];
    const hasNothing = this.lastMulticast <= this.joinedAt(index);
    let segment = runsOn && hasNothing ? this.segments : slot + 1 - phase;
    while (segment < this.segments && this.lacks(index, segment) === runsOn) segment++;
    this.seats[SEAT * index + CHANGES_AT] = phase + segment;
  }

  /** Notes a multicast, which the unicasts that run on must stop for. */
  send(segment: number, slot: number): void {
    const { seats } = this;
    this.lastMulticast = this.lastSent[segment] = slot;
    // The newest members are the likeliest to have nobody to share with.
    for (let seat = seats.length - SEAT, left = this.running; left > 0; seat -= SEAT) {
      if (seats[seat + RUNS_ON] === 0) continue;
      left--;
      const playsAt = seats[seat + PHASE] + segment;
      if (playsAt >= slot && playsAt < seats[seat + CHANGES_AT]) seats[seat + CHANGES_AT] = playsAt;
    }
  }

  /** Takes back a multicast that was stopped. */
  unsend({ segment, previous }: InFlight): void {
    this.lastSent[segment] = previous;
    for (let seat = 0; seat < this.seats.length; seat += SEAT) this.seats[seat + CHANGES_AT] = 0;
  }

  /** The first member whose phase is at least this. */
  firstFrom(phase: number): number {
    return firstIndex(0, this.size, (i) => this.phaseOf(i) >= phase);
  }

  add(member: Member, runsOn: boolean): void {
    const index = this.firstFrom(member.phase + 1);
    this.members.splice(index, 0, member);
    this.seats.splice(SEAT * index, 0, member.phase, member.joined, 0, 0);
    this.setRunsOn(index, runsOn);
  }

  /** What a member still lacks after this slot. */
  lacking(member: Member, slot: number): Range[] {
    const index = this.members.indexOf(member, this.firstFrom(member.phase));
    const ranges: Range[] = [];
    for (let segment = slot + 1 - member.phase; segment < this.segments; segment++) {
      const from = segment;
      while (segment < this.segments && this.lacks(index, segment)) segment++;
      if (segment > from) ranges.push([this.startOf(from), this.startOf(segment)]);
    }
    return ranges;
  }

  noteLeaver(phase: number): void {
    const [least, greatest] = this.leavers ?? [phase, phase];
    this.leavers = [Math.min(least, phase), Math.max(greatest, phase)];
  }

  /** Leavers are taken out once a slot, which keeps leaving cheap in a large audience. */
  sweep(): void {
    const { members, seats, leavers } = this;
    if (!leavers) return;
    this.leavers = undefined;
    const end = this.firstFrom(leavers[1] + 1);
    let kept = this.firstFrom(leavers[0]);
    for (let index = kept; index < end; index++) {
      if (members[index].closed) {
        this.setRunsOn(index, false);
        continue;
      }
      for (let i = 0; i < SEAT; i++) seats[SEAT * kept + i] = seats[SEAT * index + i];
      members[kept++] = members[index];
    }
    members.splice(kept, end - kept);
    seats.splice(SEAT * kept, SEAT * (end - kept));
  }

  /** Those still here who take a segment that went on the air in `slot`. */
  *listeners({ transmission, segment, previous }: InFlight, slot: number): Generator<Member> {
    for (let i = this.firstFrom(slot - segment); i < this.members.length; i++) {
      const member = this.members[i];
      const takes = transmission.listeners
        ? member.has?.[segment] === 1 && transmission.listeners.includes(member.viewer.viewingId)
        : member.joined >= previous && member.joined < slot;
      if (takes && !member.closed) yield member;
    }
  }
}
