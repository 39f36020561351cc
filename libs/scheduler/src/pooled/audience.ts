import { firstIndex } from '@cellcast/kit';
import type { Stream } from '@cellcast/video';
import type { SourceQuote } from '../prices';
import type { Flow, Transmission } from '../transmission';

/** A pooled viewer. It plays segment j during slot `phase + j`, and hears the slots after `joined`. */
export class Member {
  /** Segments in its buffer beyond the one that plays, and transmissions in this slot. */
  stored = 0;
  receiving = 0;
  /** Whether its unicast runs to the video's end, until a multicast takes over. */
  runsOn = false;

  constructor(
    readonly flow: Flow,
    readonly phase: number,
    readonly joined: number,
    /** Kept only for a terminal with limits; any other has all that was sent since it joined. */
    readonly has: Uint8Array | undefined,
  ) {}
}

export interface InFlight {
  transmission: Transmission;
  segment: number;
  /** The slot in which the segment was sent before this. */
  previous: number;
}

/** The pooled viewers of one stream, the furthest into it first. */
export class Audience {
  members: Member[] = [];
  inFlight: InFlight[] = [];
  hasLeavers = false;
  readonly segments: number;
  /** The slot of each segment's last multicast. */
  readonly lastSent: Float64Array;
  /** The latest of those. */
  lastMulticast = 0;
  /** In order of position, worked out when first needed. */
  prices: SourceQuote[] | undefined;
  /** The most that one multicast could save, while every member runs on by unicast; else Infinity. */
  quietSaving = Infinity;

  constructor(
    readonly stream: Stream,
    private readonly slotSeconds: number,
  ) {
    this.segments = Math.max(1, Math.ceil(stream.lengthSeconds / slotSeconds - 1e-9));
    this.lastSent = new Float64Array(this.segments);
  }

  startOf(segment: number): number {
    return segment < this.segments ? segment * this.slotSeconds : this.stream.lengthSeconds;
  }

  lacks(member: Member, segment: number): boolean {
    return member.has ? member.has[segment] === 0 : this.lastSent[segment] <= member.joined;
  }

  /** The first member whose phase is at least this. */
  firstFrom(phase: number): number {
    return firstIndex(0, this.members.length, (i) => this.members[i].phase >= phase);
  }

  add(member: Member): void {
    this.quietSaving = Infinity;
    this.members.splice(this.firstFrom(member.phase + 1), 0, member);
  }

  memberOf(flow: Flow, phase: number): Member {
    let index = this.firstFrom(phase);
    while (this.members[index].flow !== flow) index++;
    return this.members[index];
  }

  /** Leavers are taken out once a slot, which keeps leaving cheap in a large audience. */
  sweep(): void {
    if (this.hasLeavers) this.members = this.members.filter(({ flow }) => !flow.closed);
    this.hasLeavers = false;
  }

  /** Those still here who take a segment that went on the air in `slot`. */
  *listeners({ transmission, segment, previous }: InFlight, slot: number): Generator<Member> {
    for (let i = this.firstFrom(slot - segment); i < this.members.length; i++) {
      const member = this.members[i];
      const takes = transmission.listeners
        ? member.has?.[segment] === 1 &&
          transmission.listeners.includes(member.flow.viewer.viewingId)
        : member.joined >= previous && member.joined < slot;
      if (takes && !member.flow.closed) yield member;
    }
  }
}
