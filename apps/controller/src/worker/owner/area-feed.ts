import type { Area, Burst, ChannelOnAir, Reception } from '@cellcast/area';
import { type FluteSession, isGroup, type SessionNumbering, WIRE_DELAYS } from '@cellcast/flute';
import { packaged, type PackagedStream } from '@cellcast/media';
import { sessionOf } from '@cellcast/radio';
import { type SessionWork, sourceAddress } from '@cellcast/sender';
import { peakRateOf, type Stream } from '@cellcast/video';
import { type Answer, json, NO_CONTENT, problem } from '../../core/answer';
import { LIMITS } from '../../core/limits';
import type { AreaRecord } from '../../store/registry/network';
import type { FluteOutput } from '../sending/sending.service';
import type { AreaClock } from './clock';
import type { OwnerContext } from './context';

const COPY_SECONDS = 5;
const NO_PORT = 'a channel has no port; raise flute.ports, or begin at a lower port';

/** An area's sessions, from which its announcement is made. */
export interface AreaSessions {
  source: string;
  ttl: number;
  isCoded: boolean;
  sessions: (FluteSession & {
    channel: number;
    tmgi?: string;
    bitsPerSecond: number;
    /** Times are in Unix milliseconds. */
    use?: { video: string; title?: string; startMs: number; stopMs: number };
  })[];
}

/** Hands the sender what an area has multicast, which goes on the wire `WIRE_DELAYS.lag` later. */
export class AreaFeed {
  private readonly numbering: SessionNumbering;
  private readonly copyPorts = new Map<number, number>();
  private readonly speed: number;
  /** The sender's time at which the packets of the area's time 0 would have left. */
  private readonly wireZero: number;
  private ended: Burst[] = [];
  private fedUntil: number;

  constructor(
    private readonly record: AreaRecord,
    private readonly area: Area,
    private readonly clock: AreaClock,
    private readonly context: OwnerContext,
    private readonly sending: FluteOutput,
  ) {
    this.numbering = sending.numberingFor(context.registry.scenario);
    this.speed = context.config.speed;
    this.fedUntil = Math.max(clock.now(), area.now);
    this.wireZero = sending.sender.now() + WIRE_DELAYS.lag - this.fedUntil / this.speed;
  }

  hear(burst: Burst): void {
    if (burst.channel !== undefined) this.ended.push(burst);
  }

  /** Call when the area has been advanced. While its lease is in doubt the work waits, since another owner may send. */
  flush(): void {
    if (!this.context.holdsLeases()) return;
    const { area, fedUntil } = this;
    const bursts = this.ended.concat(area.multicastOnAir());
    this.ended = [];
    this.fedUntil = Math.max(fedUntil, area.now);
    this.sending.sender.send(
      bursts.flatMap((burst) => this.workOf(burst, fedUntil, area.now) ?? []),
    );
  }

  /** Adds where each multicast is, and what a receiver needs to time it. */
  address(viewer: Reception): void {
    for (const { multicast } of viewer.streams)
      for (const window of multicast) Object.assign(window, this.sessionOf(window.channel));
    const { speed, sending } = this;
    Object.assign(viewer, {
      flute: { now: this.clock.now(), speed, redundancy: sending.redundancy },
    });
  }

  channels(): (ChannelOnAir & Partial<FluteSession> & { reservedBitsPerSecond: number })[] {
    const bursts = new Map(this.area.multicastOnAir().map((burst) => [burst.channel, burst]));
    return this.area.channels().map((onAir) => {
      const stream = this.area.streams[(bursts.get(onAir.channel) as Burst).stream];
      const reservedBitsPerSecond = this.reservedRateOf(
        stream,
        onAir.bitsPerSecond / peakRateOf(stream),
      );
      return { ...onAir, ...this.sessionOf(onAir.channel), reservedBitsPerSecond };
    });
  }

  /** An idle session is given the rate of the fastest stream, which it may carry next. */
  sessions(): Answer {
    const { area, sending, record } = this;
    const onAir = new Map(this.channels().map((one) => [one.channel, one]));
    const fastest = area.streams.reduce<Stream | undefined>(
      (a, b) => (a && peakRateOf(a) >= peakRateOf(b) ? a : b),
      undefined,
    );
    const idleRate = fastest ? this.reservedRateOf(fastest, 1) : 0;
    const msOf = (at: number): number => 1000 * (this.wireZero + at / this.speed);
    const { radio } = area.settings;
    const count = Math.max(
      area.status().channelCap,
      ...[...onAir.keys()].map((channel) => channel + 1),
    );
    const sessions = Array.from({ length: count }, (_, channel): AreaSessions['sessions'] => {
      const session = this.sessionOf(channel);
      if (!session) return [];
      const tmgi = radio && sessionOf(channel, record.setup.ordinal, radio.plmn).tmgi;
      const one = onAir.get(channel);
      const use = one && {
        video: one.video,
        title: area.video(one.video)?.video.title,
        startMs: msOf(one.start),
        stopMs: msOf(one.end),
      };
      return [
        { ...session, channel, tmgi, bitsPerSecond: one?.reservedBitsPerSecond ?? idleRate, use },
      ];
    }).flat();
    const { address, interfaceAddress, ttl } = sending.config;
    const source = sourceAddress(address, interfaceAddress);
    return json({ source, ttl, isCoded: sending.redundancy > 0, sessions } satisfies AreaSessions);
  }

  /** Only one program can have a loopback port, so a second receiver of a channel asks for a copy. */
  copy(channels: number[], port: number): Answer {
    const { config, sender } = this.sending;
    if (isGroup(config.address))
      return problem('conflict', 'the channels go to multicast groups, which any number can join');
    for (const [other, until] of this.copyPorts)
      if (until < sender.now()) this.copyPorts.delete(other);
    if (!this.copyPorts.has(port) && this.copyPorts.size >= LIMITS.copyPorts)
      return problem(
        'limit-reached',
        `at most ${LIMITS.copyPorts} ports get copies; send to a multicast group`,
      );
    this.copyPorts.set(port, sender.now() + COPY_SECONDS);
    sender.copy(
      channels.flatMap((channel) => this.sessionOf(channel) ?? []),
      port,
      COPY_SECONDS,
    );
    return NO_CONTENT;
  }

  private workOf(burst: Burst, since: number, until: number): SessionWork | undefined {
    const [start, end] = [Math.max(burst.start, since), Math.min(burst.end, until)];
    if (end <= start) return undefined;
    const pace = (burst.to - burst.from) / (burst.end - burst.start);
    const from = burst.from + (start - burst.start) * pace;
    const to = end === burst.end ? burst.to : burst.from + (end - burst.start) * pace;
    const stream = this.packaged(this.area.streams[burst.stream]);
    const session = this.sessionOf(burst.channel as number);
    if (!session) return void this.sending.sender.skip({ stream, from, to }, NO_PORT);
    return {
      session,
      stream,
      start: this.wireZero + start / this.speed,
      pace: pace * this.speed,
      from,
      to,
    };
  }

  private reservedRateOf(stream: Stream, pace: number): number {
    return Math.ceil(
      this.sending.library.reservedRateOf(this.packaged(stream)) * pace * this.speed,
    );
  }

  private sessionOf(channel: number): FluteSession | undefined {
    return this.numbering.sessionOf(this.record.setup.ordinal, channel);
  }

  private packaged(stream: Stream): PackagedStream {
    return packaged(stream, this.context.registry.scenario);
  }
}
