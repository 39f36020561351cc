import { peakRateOf, type Stream } from '@cellcast/video';
import type { SchedulerContext } from '../cell/context';
import type { LayoutScheme } from '../layout';
import { ReservingScheduler } from '../reserving/reserving';
import type {
  Flow,
  FlowReception,
  Guidance,
  ReceptionWindow,
  SnapshotLinks,
  TakenWindows,
  Terminal,
} from '../scheduler';
import type { Range, Transmission } from '../transmission';
import { Audience, type InFlight, Member } from './audience';
import { auction, auctionByCount } from './auction';
import { Bidder, type BiddingRound } from './bidder';
import type { Bid } from './bidding';
import { Audiences } from './audiences';
import { slotOf } from './slots';
import { type MemberRow, type PooledSnapshot, restoreAudience, audienceRow } from './snapshot';

/** How far the channel price moves toward each slot's clearing price. */
const PRICE_GAIN = 0.05;
/** Bids below this share of the channel price are worked out only if too few are above it. */
const LIKELY_BID = 0.8;
/** With this many audiences to a channel, it pays to try half that share before all bids. */
const CROWDED = 4;

/**
 * All channels shared, slot by slot. A segment waits until a viewer needs it, and one multicast then
 * serves all who lack it. Where channels are short, segments bid for them.
 */
export class PooledScheduler extends ReservingScheduler<Member> {
  private readonly audiences = new Audiences();
  /** The slot under way. */
  private slot = 0;
  /** What the whole multicast capacity is worth for a slot; 0 while there is enough. */
  private channelPrice = 0;
  private pricesRevision = 0;
  private readonly slotSeconds: number;
  private readonly bidder: Bidder;
  private readonly limited: boolean;
  private readonly receiveLimit: number;
  private readonly storeLimit: number;
  private readonly horizon: number;

  constructor(context: SchedulerContext) {
    super(context);
    const { air, prices, slotSeconds, terminal } = context;
    const { receive = Infinity, buffer = Infinity } = terminal;
    this.slotSeconds = slotSeconds;
    this.limited = Math.min(receive, buffer) < Infinity;
    this.receiveLimit = Math.floor(receive);
    // The segment that plays, and the end of the one before, take up to two more.
    this.storeLimit = Math.floor(buffer / slotSeconds) - 2;
    // A viewer who takes all within x of its position holds x / e at the most.
    this.horizon = Math.max(0, Math.E * this.storeLimit);
    this.bidder = new Bidder(air.channels, prices, slotSeconds, this.horizon);
  }

  get nextWakeAt(): number {
    return this.audiences.byStream.size > 0 ? (this.slot + 1) * this.slotSeconds : Infinity;
  }

  /** Bids go by the watch curves. */
  follow({ watching }: Guidance): void {
    this.bidder.watching = watching;
    for (const audience of this.audiences.byStream.values()) audience.staying = undefined;
  }

  newFlow(viewer: Terminal, stream: Stream, scheme: LayoutScheme, below?: Flow): Member {
    return new Member(this, viewer, stream, scheme, below);
  }

  /** Any segment that it lacks may have to go by unicast. */
  override mayNeed(member: Member): Range[] {
    return [
      ...member.pendingUnicast(),
      ...this.audienceOf(member.stream).lacking(member, this.slot),
    ];
  }

  reception(member: Member, listsSlot: boolean): FlowReception {
    // Its unicast is sure only up to the end of this slot's segment.
    const end = (this.slot + 1 - member.phase) * this.slotSeconds;
    const sure = member
      .pendingUnicast()
      .flatMap(([from, to]): Range[] => (from < end ? [[from, Math.min(to, end)]] : []));
    return {
      unicast: this.unicastOf(member, sure),
      multicast: listsSlot ? this.onAirFor(member) : [],
      segmentSeconds: this.slotSeconds,
    };
  }

  taken(): TakenWindows {
    return this.limited ? 'listed' : 'any';
  }

  snapshot(): PooledSnapshot {
    const { slot, channelPrice } = this;
    return {
      slot,
      channelPrice,
      audiences: [...this.audiences.byStream.values()].map(audienceRow),
    };
  }

  snapshotFlow({ joined, stored, has }: Member): MemberRow {
    return has ? { joined, stored, has: has.join('') } : { joined };
  }

  restore(state: PooledSnapshot, links: SnapshotLinks): (flow: Flow, row: unknown) => void {
    this.slot = state.slot;
    this.channelPrice = state.channelPrice;
    for (const row of state.audiences)
      restoreAudience(this.audienceOf(links.streams[row.stream]), row, links);
    return (flow, row) => {
      const member = flow as Member;
      const { joined, stored = 0, has = '' } = row as MemberRow;
      this.enlist(member, joined);
      member.stored = stored;
      member.has?.set(Array.from(has, Number));
      this.reserve(member);
    };
  }

  protected begin(member: Member): void {
    if (this.audiences.byStream.size === 0) this.slot = slotOf(this.air.now, this.slotSeconds);
    this.enlist(member, this.slot);
    member.patchTo = this.audienceOf(member.stream).startOf(this.slot + 1 - member.phase);
    this.air.unicast(member, member.viewer.from, member.patchTo);
  }

  protected end(member: Member): void {
    const audience = this.audienceOf(member.stream);
    member.closed = true;
    audience.noteLeaver(member.phase);
    this.audiences.markChanged(audience);
    for (const flight of audience.inFlight) {
      const unheard =
        flight.transmission.state !== 'done' && audience.listeners(flight, this.slot).next().done;
      if (unheard) this.air.stopAt(flight.transmission, this.air.now);
    }
  }

  protected listens({ stream }: Member, channel?: Transmission): boolean {
    return (channel?.stream ?? stream) === stream;
  }

  protected takeOff(transmission: Transmission): Member[] {
    const audience = this.audienceOf(transmission.stream);
    const flight = audience.inFlight.find((one) => one.transmission === transmission) as InFlight;
    const { segment } = flight;
    const listeners = [...audience.listeners(flight, this.slot)];
    const due = listeners.filter(({ phase }) => phase + segment === this.slot);
    for (const member of due)
      this.air.unicast(member, transmission.positionAt(this.air.now), transmission.to);
    for (const member of listeners.slice(due.length)) {
      if (!member.has) continue;
      member.has[segment] = 0;
      member.stored--;
    }
    audience.unsend(flight);
    this.audiences.markChanged(audience);
    // Those who will get it whole later throw their part away; those who have left did play theirs.
    const later = new Set(listeners.slice(due.length).map(({ viewer }) => viewer.viewingId));
    transmission.listeners &&= transmission.listeners.filter((id) => !later.has(id));
    this.air.stopAt(transmission, this.air.now);
    return listeners;
  }

  /** The multicasts of this slot that a flow has yet to play, and may take. */
  private onAirFor({ stream, viewer }: Flow): ReceptionWindow[] {
    const position = viewer.from + (this.air.now - viewer.at);
    return (this.audiences.byStream.get(stream.index)?.inFlight ?? [])
      .map(({ transmission }) => transmission)
      .filter(({ start, to }) => start >= viewer.at && to > position)
      .filter(({ listeners }) => listeners?.includes(viewer.viewingId) ?? true)
      .map(({ channel, start, stopAt, from, to }) => ({ channel, start, end: stopAt, from, to }));
  }

  /** Prices are kept until the caches' planned content changes. */
  private forgetOldPrices(): void {
    if (this.pricesRevision === this.context.prices.revision) return;
    this.pricesRevision = this.context.prices.revision;
    for (const audience of this.audiences.byStream.values()) {
      audience.prices = undefined;
      this.audiences.markChanged(audience);
    }
  }

  private enlist(member: Member, joined: number): void {
    const { stream, viewer } = member;
    const audience = this.audienceOf(stream);
    member.phase = slotOf(viewer.at - viewer.from, this.slotSeconds);
    member.joined = joined;
    if (this.limited) member.has = new Uint8Array(audience.segments);
    const runsOn = this.letsRunOn && member.pendingUnicast().at(-1)?.[1] === stream.lengthSeconds;
    audience.add(member, runsOn);
    this.audiences.markChanged(audience);
  }

  private audienceOf(stream: Stream): Audience {
    let audience = this.audiences.byStream.get(stream.index);
    if (!audience)
      this.audiences.add((audience = new Audience(stream, this.slotSeconds, this.limited)));
    return audience;
  }

  /** Begins the next slot; the transmitter is at its start. */
  wake(): void {
    this.slot++;
    this.forgetOldPrices();
    const { cap, inUse } = this.air.channels;
    const least = this.letsRunOn ? LIKELY_BID * this.channelPrice : 0;
    let bids = this.collectAll(least);
    // The winners and the best loser are all that the auction needs.
    const areTooFew = (): boolean => least > 0 && bids.length <= cap - inUse;
    if (areTooFew() && this.audiences.byStream.size > CROWDED * cap)
      bids = this.collectAll(least / 2);
    if (areTooFew()) bids = this.collectAll(0);
    const clearing = this.letsRunOn
      ? auctionByCount(bids, cap - inUse)
      : auction(bids, this.air.channels);
    this.channelPrice += PRICE_GAIN * (clearing - this.channelPrice);
    const winners = bids.filter(({ won }) => won);
    for (const bid of bids) if (!bid.won) this.sendDue(bid.audience, bid.segment, bid.first);
    // A terminal that cannot take all takes what it will need first.
    if (this.limited) winners.sort((a, b) => a.segment - b.segment);
    for (const bid of winners)
      if (!this.multicast(bid)) this.sendDue(bid.audience, bid.segment, bid.first);
  }

  /**
   * Whether a unicast may run on until it is cut, which spares a visit in every slot. Terminals' limits,
   * a radio and caches that fill on demand all go by what is still to be sent.
   */
  private get letsRunOn(): boolean {
    return (
      !this.limited &&
      !this.context.prices.fillsOnDemand &&
      this.air.channels.capacityBitsPerSecond === Infinity
    );
  }

  /** The bids above `least`. Every other segment that is due goes by unicast. */
  private collectAll(least: number): Bid[] {
    const bids: Bid[] = [];
    const round = { slot: this.slot, channelPrice: this.channelPrice, least };
    const leastSaving = least / Math.max(1, this.air.channels.cap);
    for (const audience of this.audiences.due(this.slot, leastSaving)) {
      audience.sweep();
      if (audience.size === 0) this.audiences.remove(audience);
      else this.collect(audience, round, bids);
    }
    return bids;
  }

  /** Makes a bid for each segment that is due, or sends it by unicast if no multicast would pay enough. */
  private collect(audience: Audience, round: BiddingRound, bids: Bid[]): void {
    const { size, segments } = audience;
    const { slot, bidder } = this;
    if (audience.inFlight.length > 0) audience.inFlight = [];
    const bidders = bidder.bidders(audience, round);
    const isSteady = this.audiences.isSteady(audience, slot);
    const last = isSteady ? bidders : size;
    let steadyUntil = Infinity;
    // Members at one position share a bid.
    let valued = segments;
    let hasBid = false;
    for (let first = 0; first < last; first++) {
      const segment = slot - audience.phaseOf(first);
      const lacks =
        slot < audience.changesAt(first)
          ? audience.runsOn(first)
          : this.look(audience, first, segment);
      if (segment < segments) steadyUntil = Math.min(steadyUntil, audience.changesAt(first));
      if (!lacks) continue;
      if (segment < valued) {
        valued = segment;
        const value = first < bidders ? bidder.valueOf(audience, segment, first, round) : -Infinity;
        hasBid = value > round.least;
        if (hasBid) bids.push({ audience, segment, first, value, won: false });
      }
      if (!hasBid && !audience.runsOn(first)) this.sendDue(audience, segment, first);
    }
    if (!isSteady && steadyUntil > slot + 1 && !this.context.prices.fillsOnDemand)
      this.audiences.steady(audience, steadyUntil, bidder.mostSaving(audience));
  }

  /** Whether a member lacks the segment that it is about to play. */
  private look(audience: Audience, index: number, segment: number): boolean {
    if (this.limited) {
      const member = audience.members[index];
      member.receiving = member.unicast ? 1 : 0;
      if (member.has?.[segment]) member.stored--;
    }
    if (segment >= audience.segments) return false;
    const lacks = audience.lacks(index, segment);
    if (!lacks && audience.runsOn(index)) this.cut(audience, index, segment);
    if (!this.limited && lacks === audience.runsOn(index)) audience.lookAhead(index, this.slot);
    return lacks;
  }

  private cut(audience: Audience, index: number, segment: number): void {
    audience.setRunsOn(index, false);
    this.air.cutUnicast(audience.members[index], audience.startOf(segment));
  }

  private sendDue(audience: Audience, segment: number, first: number): void {
    const { members, size } = audience;
    for (let i = first; i < size && audience.phaseOf(i) + segment === this.slot; i++) {
      if (audience.runsOn(i) || !audience.lacks(i, segment)) continue;
      members[i].receiving = 1;
      audience.setRunsOn(i, this.letsRunOn);
      const end = this.letsRunOn ? audience.segments : segment + 1;
      this.air.unicast(members[i], audience.startOf(segment), audience.startOf(end));
    }
  }

  private multicast(bid: Bid): boolean {
    const { audience, segment } = bid;
    const { stream } = audience;
    const { now } = this.air;
    if (this.air.channels.earliestStart(peakRateOf(stream), now) > now) return false;
    const takers = this.limited ? this.takers(bid) : undefined;
    if (takers && takers.length < 2) return false;

    const [from, to] = [audience.startOf(segment), audience.startOf(segment + 1)];
    const timetable = { from, to, pace: 1, timeZero: now, start: now, repeats: false };
    const transmission = this.air.multicast(
      this,
      stream,
      'pooled',
      timetable,
      Math.min(now + (to - from), this.nextWakeAt),
    );
    audience.inFlight.push({ transmission, segment, previous: audience.lastSent[segment] });
    audience.send(segment, this.slot);
    this.audiences.markChanged(audience);
    const { size } = audience;
    for (let i = bid.first; i < size && audience.phaseOf(i) + segment === this.slot; i++)
      if (audience.runsOn(i)) this.cut(audience, i, segment);
    transmission.listeners = takers?.map((member) => {
      (member.has as Uint8Array)[segment] = 1;
      member.receiving++;
      if (member.phase + segment > this.slot) member.stored++;
      return member.viewer.viewingId;
    });
    return true;
  }

  /** Those who lack a segment and have room for it. There is always room for one that is due. */
  private takers({ audience, segment, first }: Bid): Member[] {
    const takers: Member[] = [];
    for (let i = first; i < audience.members.length; i++) {
      const member = audience.members[i];
      const slack = member.phase + segment - this.slot;
      if (slack > this.horizon) break;
      const hasRoom = member.receiving < this.receiveLimit && member.stored < this.storeLimit;
      if ((slack === 0 || hasRoom) && audience.lacks(i, segment)) takers.push(member);
    }
    return takers;
  }
}
