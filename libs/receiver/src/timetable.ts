import { type FluteSession, WIRE_DELAYS } from '@cellcast/flute';
import type { ViewerAnswer } from './answers';

/** Positions `from` to `to` of one level, between two times on the receiver's clock. */
export interface LocalRange {
  level: number;
  start: number;
  end: number;
  from: number;
  to: number;
}

/** The times are those of the packets, which trail the schedule. */
export interface LocalWindow extends LocalRange, FluteSession {
  channel: number;
}

const LONGEST_POLL_SECONDS = 0.2;
const SHORTEST_POLL_SECONDS = 0.02;

/** The controller's latest word on how to receive, on the receiver's own clock. */
export class Timetable {
  patches: LocalRange[] = [];
  windows: LocalWindow[] = [];
  /** The receiver's time at the area's time 0. An answer takes time, so the earliest reckoning is the best. */
  private areaZero = Infinity;

  constructor(
    private viewer: ViewerAnswer,
    now: number,
    /** Seconds by which the network may delay a packet. */
    readonly delay: number,
  ) {
    this.update(viewer, now);
  }

  get id(): string {
    return this.viewer.id;
  }

  get speed(): number {
    return this.viewer.flute.speed;
  }

  /** When the area forgets the viewer. */
  get endsAt(): number {
    return this.localOf(this.viewer.endsAt);
  }

  /** Pooled segments are announced slot by slot, and a slot must not pass unseen. */
  get pollSeconds(): number {
    const slots = this.viewer.streams.map(
      ({ segmentSeconds = Infinity }) => segmentSeconds / this.speed / 3,
    );
    return Math.max(SHORTEST_POLL_SECONDS, Math.min(LONGEST_POLL_SECONDS, ...slots));
  }

  /** When the schedule has sent a position at the latest; never, while the viewer is paused. */
  scheduledAt(position: number): number {
    const { state, at, from } = this.viewer;
    return state === 'playing' ? this.localOf(at + position - from) : Infinity;
  }

  /** Nothing is due until the next update. */
  suspend(): void {
    this.viewer = { ...this.viewer, state: 'dropped' };
    this.patches = [];
    this.windows = [];
  }

  update(viewer: ViewerAnswer, now: number): void {
    const { speed, now: areaNow } = viewer.flute;
    if (viewer.id !== this.id || speed !== this.speed) this.areaZero = Infinity;
    this.viewer = viewer;
    this.areaZero = Math.min(this.areaZero, now - areaNow / speed);
    const local = (level: number, range: Omit<LocalRange, 'level'>, lag = 0): LocalRange => {
      const [start, end] = [range.start, range.end].map((at) => this.localOf(at) + lag);
      return { level, start, end, from: range.from, to: range.to };
    };
    const { streams } = viewer;
    this.patches = streams.flatMap(({ level, unicast }) => unicast.map((one) => local(level, one)));
    this.windows = streams.flatMap(({ level, multicast }) =>
      multicast.flatMap(({ channel, address, port, tsi, ...times }) => {
        if (address === undefined || port === undefined || tsi === undefined) return [];
        const range = local(level, times, WIRE_DELAYS.lag);
        return { ...range, channel, address, port, tsi, end: range.end + this.delay };
      }),
    );
  }

  private localOf(areaTime: number): number {
    return this.areaZero + areaTime / this.speed;
  }
}
