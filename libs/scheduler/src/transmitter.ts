import { invariant } from '@cellcast/kit';
import type { Stream } from '@cellcast/video';
import { type Carousel, EPSILON } from './carousel';
import type { ChannelPool } from './channel-pool';
import type { Scheduler } from './scheduler';
import { TransmissionTimers } from './timers';
import { type MulticastKind, type Range, Transmission, type UnicastTarget } from './transmission';

/** The network behind the transmitter: it finds each position's source, and hears of each finished pass. */
export interface Backhaul {
  /** Sets the source of the positions from `sourceFrom` on, and `sourceUntil`. */
  openSource(transmission: Transmission): void;
  closeSource(transmission: Transmission, position: number): void;
  passEnded(transmission: Transmission, end: number, position: number): void;
}

function merged(ranges: Range[]): Range[] {
  const result: Range[] = [];
  for (const [from, to] of ranges.sort((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && from <= last[1] + EPSILON) last[1] = Math.max(last[1], to);
    else result.push([from, to]);
  }
  return result;
}

/** Runs an area's transmissions through time. The schedulers say what to send; this sends it. */
export class Transmitter {
  now = 0;
  serials = 0;
  readonly byChannel: (Transmission | undefined)[] = [];
  /** By channel: the scheduler whose multicast it carries. */
  readonly owners: Scheduler[] = [];
  private readonly timers = new TransmissionTimers();

  constructor(
    readonly channels: ChannelPool,
    private readonly backhaul: Backhaul,
  ) {}

  get nextWakeAt(): number {
    return this.timers.nextAt;
  }

  /** Those waiting to start too. */
  get live(): readonly Transmission[] {
    return this.timers.items;
  }

  /** The multicasts among them, in order of channel. */
  get multicasts(): Transmission[] {
    return this.byChannel.filter((one) => one !== undefined);
  }

  advance(time: number): void {
    invariant(time >= this.now, "an area's time never runs backwards");
    while (this.timers.nextAt <= time) {
      this.now = Math.max(this.now, this.timers.nextAt);
      this.wake(this.timers.first);
    }
    this.now = time;
  }

  /** The caller has had `timetable.start` from `channels.earliestStart`, or has booked `channel`. */
  multicast(
    owner: Scheduler,
    stream: Stream,
    kind: MulticastKind,
    timetable: Carousel,
    stopAt: number,
    channel?: number,
  ): Transmission {
    const transmission = new Transmission(this.serials++, stream, kind, timetable, stopAt);
    if (channel !== undefined) this.channels.hold(channel, transmission.bitsPerSecond);
    transmission.channel = channel ?? this.channels.claim(transmission.bitsPerSecond, this.now);
    this.byChannel[transmission.channel] = transmission;
    this.owners[transmission.channel] = owner;
    this.launch(transmission);
    return transmission;
  }

  /** Sends these positions to one viewer, each just as it plays. */
  unicast(flow: UnicastTarget, from: number, to: number): void {
    if (to - from <= EPSILON) return;
    const current = flow.unicast;
    if (!current) {
      this.startUnicast(flow, from, to);
    } else if (!flow.queuedUnicast && from >= current.from && from <= current.to + EPSILON) {
      this.extendUnicast(flow, current, to);
    } else {
      const [first, ...rest] = merged([...flow.pendingUnicast(), [from, to]]);
      if (first[0] < current.from && current.state === 'waiting') {
        this.endUnicast(flow);
        this.startUnicast(flow, first[0], first[1]);
      } else {
        this.extendUnicast(flow, current, first[1]);
      }
      flow.queuedUnicast = rest.length > 0 ? rest : undefined;
    }
  }

  /** Sends just these ranges from now on, at the flow's pace. One under way that fits them goes on. */
  replaceUnicast(flow: UnicastTarget, ranges: Range[]): void {
    const first = ranges.shift();
    const { unicast, aheadPace } = flow;
    if (first && unicast && this.continues(unicast, first[0], flow)) {
      unicast.to = first[1];
      flow.queuedUnicast = ranges.length > 0 ? ranges : undefined;
      return this.stopAt(
        unicast,
        aheadPace > 0 ? unicast.timeOf(first[1]) : flow.playsAt(first[1]),
      );
    }
    this.endUnicast(flow);
    flow.queuedUnicast = ranges.length > 0 ? ranges : undefined;
    if (first) this.startUnicast(flow, first[0], first[1]);
  }

  /** Sends nothing from `position` on. */
  cutUnicast(flow: UnicastTarget, position: number): void {
    const { unicast } = flow;
    if (!unicast) return;
    if (unicast.from >= position - EPSILON) return this.endUnicast(flow);
    const queued = flow.queuedUnicast
      ?.filter(([from]) => from < position - EPSILON)
      .map(([from, to]): Range => [from, Math.min(to, position)]);
    flow.queuedUnicast = queued?.length ? queued : undefined;
    if (unicast.to <= position) return;
    unicast.to = position;
    this.stopAt(unicast, flow.playsAt(position));
  }

  endUnicast(flow: UnicastTarget): void {
    flow.queuedUnicast = undefined;
    if (flow.unicast) this.stopAt(flow.unicast, this.now);
  }

  /** Moves the end of a transmission, and ends it at once if that time has come. */
  stopAt(transmission: Transmission, time: number): void {
    if (transmission.state === 'done') return;
    transmission.stopAt = Math.max(time, this.now);
    if (time <= this.now) this.end(transmission);
    else if (transmission.state === 'sending') this.scheduleSourceEnd(transmission);
  }

  /** Changes the caches under the transmissions, which all look for their source again. */
  reroute(change: () => void): void {
    const sending = this.live
      .filter(({ state }) => state === 'sending')
      .sort((a, b) => a.serial - b.serial);
    const positions = sending.map((one) => this.closeSource(one));
    change();
    sending.forEach((one, i) =>
      positions[i] < one.to ? this.openSource(one, positions[i]) : this.endPass(one),
    );
  }

  /** Takes back a transmission from a snapshot. */
  resume(transmission: Transmission): void {
    if (transmission.channel >= 0) {
      this.channels.hold(transmission.channel, transmission.bitsPerSecond);
      this.byChannel[transmission.channel] = transmission;
    }
    this.timers.schedule(transmission, transmission.wakeAt);
  }

  private continues(unicast: Transmission, position: number, flow: UnicastTarget): boolean {
    const { aheadPace } = flow;
    const dueAt = aheadPace > 0 ? this.now : flow.playsAt(position);
    return (
      unicast.state === 'sending' &&
      Math.abs(unicast.pace - (aheadPace || 1)) < 1e-10 &&
      Math.abs(unicast.timeOf(position) - dueAt) * unicast.pace < EPSILON &&
      dueAt < this.now + EPSILON
    );
  }

  private startUnicast(flow: UnicastTarget, from: number, to: number): void {
    const { aheadPace } = flow;
    const timeZero = aheadPace > 0 ? this.now : flow.playsAt(from);
    const timetable = {
      from,
      to,
      pace: aheadPace || 1,
      timeZero,
      start: Math.max(timeZero, this.now),
      repeats: false,
    };
    flow.unicast = new Transmission(
      this.serials++,
      flow.stream,
      'unicast',
      timetable,
      aheadPace > 0 ? this.now + (to - from) / aheadPace : flow.playsAt(to),
    );
    flow.unicast.flow = flow;
    this.launch(flow.unicast);
  }

  private extendUnicast(flow: UnicastTarget, unicast: Transmission, to: number): void {
    if (to <= unicast.to) return;
    unicast.to = to;
    this.stopAt(unicast, flow.playsAt(to));
  }

  private launch(transmission: Transmission): void {
    if (transmission.start <= this.now) this.wake(transmission);
    else this.timers.schedule(transmission, transmission.start);
  }

  private wake(transmission: Transmission): void {
    if (transmission.stopAt - this.now < EPSILON) {
      this.end(transmission);
    } else if (transmission.state === 'waiting') {
      transmission.state = 'sending';
      this.openSource(transmission, transmission.positionAt(transmission.start));
    } else if (transmission.sourceUntil < transmission.to) {
      this.backhaul.closeSource(transmission, transmission.sourceUntil);
      this.openSource(transmission, transmission.sourceUntil);
    } else {
      this.backhaul.closeSource(transmission, transmission.to);
      this.endPass(transmission);
    }
  }

  private openSource(transmission: Transmission, position: number): void {
    transmission.sourceFrom = position;
    this.backhaul.openSource(transmission);
    this.scheduleSourceEnd(transmission);
  }

  private scheduleSourceEnd(transmission: Transmission): void {
    const { sourceUntil, to, stopAt } = transmission;
    this.timers.schedule(
      transmission,
      Math.min(stopAt, transmission.timeOf(Math.min(sourceUntil, to))),
    );
  }

  private closeSource(transmission: Transmission): number {
    const position = Math.max(transmission.sourceFrom, transmission.positionAt(this.now));
    this.backhaul.closeSource(transmission, position);
    return position;
  }

  private endPass(transmission: Transmission): void {
    this.backhaul.passEnded(transmission, this.now, transmission.to);
    if (!transmission.repeats) return this.retire(transmission);
    transmission.pass++;
    transmission.cachedSeconds = 0;
    this.openSource(transmission, transmission.from);
  }

  private end(transmission: Transmission): void {
    if (transmission.state === 'sending') {
      const position = this.closeSource(transmission);
      if (this.now > transmission.passStart)
        this.backhaul.passEnded(transmission, this.now, position);
    }
    this.retire(transmission);
  }

  private retire(transmission: Transmission): void {
    transmission.state = 'done';
    this.timers.remove(transmission);
    const { flow } = transmission;
    if (!flow) {
      this.byChannel[transmission.channel] = undefined;
      return this.channels.release(transmission.channel, transmission.bitsPerSecond);
    }
    flow.unicast = undefined;
    const next = flow.queuedUnicast?.shift();
    if (flow.queuedUnicast?.length === 0) flow.queuedUnicast = undefined;
    if (next) this.startUnicast(flow, next[0], next[1]);
  }
}
