import { InputError } from '@cellcast/kit';
import { peakRateOf, type Stream } from '@cellcast/video';
import { type Carousel, EPSILON, listensUntil, type Playback } from '../carousel';
import type { SchedulerContext } from '../cell/context';
import { periodOf } from '../layout';
import { ChannelScheduler } from '../reserving/channel-scheduler';
import type { Flow } from '../scheduler';
import type { Transmission } from '../transmission';

/** Positions `from` to `to` of a stream, at `pace` times its bitrate, once or over and over. */
export interface ChannelRequest {
  from: number;
  to: number;
  pace?: number;
  repeats?: boolean;
}

/** A viewer who begins to play a stream now, and what a scheduler can do for it. */
export interface NewViewer extends Playback {
  stream: Pick<Stream, 'video' | 'level' | 'lengthSeconds' | 'bitsPerSecond'>;
  /** As learnt so far. */
  requestsPerSecond: number;
  /** This scheduler's channels of the stream, the oldest first. */
  channels: readonly Readonly<Carousel>[];
  /** Undefined where the cap or the carrier has no room for one more channel. */
  start(channel: ChannelRequest): Readonly<Carousel> | undefined;
}

/** The part of a scheduler that a plugin writes. */
export interface ChannelPolicy {
  /** The channels that the viewer takes. The rest of the stream goes by unicast. */
  admit(viewer: NewViewer): (Readonly<Carousel> | undefined)[];
  snapshot?(): unknown;
  restore?(state: unknown): void;
}

export class PluggedScheduler extends ChannelScheduler {
  override readonly readsRates = true;
  private made: ChannelPolicy | undefined;

  constructor(
    context: SchedulerContext,
    private readonly name: string,
    private readonly make: () => ChannelPolicy,
  ) {
    super(context);
  }

  /** Made when first needed, so that an area which does not use it runs none of its code. */
  private get policy(): ChannelPolicy {
    return (this.made ??= this.make());
  }

  snapshot(): unknown {
    return this.made?.snapshot?.() ?? null;
  }

  protected restoreOwn(state: unknown): void {
    if (state !== null) this.policy.restore?.(state);
  }

  protected channelsFor(flow: Flow): Transmission[] {
    const { air } = this;
    const { viewer, stream } = flow;
    const running = air.multicasts
      .filter((one) => one.stream === stream && air.owners[one.channel] === this)
      .sort((a, b) => a.serial - b.serial);
    // The plugin gets copies, so that it cannot change what is on the air.
    const shown = new Map<Carousel, Transmission>();
    const show = (channel: Transmission): Carousel => {
      const { from, to, pace, timeZero, start, repeats } = channel;
      const copy = Object.freeze({ from, to, pace, timeZero, start, repeats });
      shown.set(copy, channel);
      return copy;
    };
    const chosen = this.policy.admit({
      at: viewer.at,
      from: viewer.from,
      stream: { ...stream },
      requestsPerSecond: this.context.rateOf(stream),
      channels: running.map(show),
      start: (request) => {
        const channel = this.start(flow, request);
        return channel && show(channel);
      },
    });
    if (!Array.isArray(chosen) || chosen.some((one) => one && !shown.has(one)))
      throw this.fault('admit must return a list of channels from `channels` or `start`');
    const started = [...shown.values()].slice(running.length);
    const tuned = [...shown]
      .flatMap(([copy, one]) => (chosen.includes(copy) ? one : []))
      .filter((one) => listensUntil(one, viewer) > air.now)
      .sort((a, b) => a.from - b.from);
    for (const channel of started) if (!tuned.includes(channel)) air.stopAt(channel, air.now);
    for (const channel of tuned) {
      const until = listensUntil(channel, viewer);
      if (until > channel.stopAt) air.stopAt(channel, until);
    }
    return tuned;
  }

  private start(flow: Flow, request: ChannelRequest): Transmission | undefined {
    const { from, to, pace = 1, repeats = false, ...others } = request;
    const { stream, viewer } = flow;
    const { air } = this;
    const [unknown] = Object.keys(others);
    if (unknown) throw this.fault(`start takes from, to, pace and repeats, not ${unknown}`);
    const isInside = from >= 0 && to - from > EPSILON && to <= stream.lengthSeconds;
    if (!(isInside && pace > 0 && pace <= 1)) {
      throw this.fault(
        `start needs 0 ≤ from < to ≤ ${stream.lengthSeconds} and 0 < pace ≤ 1, not ${JSON.stringify(request)}`,
      );
    }
    const start = air.channels.earliestStart(peakRateOf(stream) * pace, air.now);
    if (start === Infinity) return undefined;
    // One that waits for the MCCH keeps in step with the viewer, who gets what it skips by unicast.
    const timeZero = repeats ? start : Math.min(start, Math.max(air.now, flow.playsAt(from)));
    const timetable = { from, to, pace, timeZero, start, repeats };
    const stopAt = Math.min(
      listensUntil(timetable, viewer),
      repeats ? Infinity : timeZero + periodOf(timetable),
    );
    if (stopAt <= start + EPSILON) return undefined;
    return air.multicast(this, stream, repeats ? 'loop' : 'staggered', timetable, stopAt);
  }

  private fault(rule: string): InputError {
    return new InputError(`the scheduler "${this.name}": ${rule}`);
  }
}
