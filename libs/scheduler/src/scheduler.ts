import type { Carrier } from '@cellcast/radio';
import type { Stream, Watching } from '@cellcast/video';
import type { Playback } from './carousel';
import type { Layout, LayoutScheme } from './layout';
import type { RadioState, Range, Transmission, UnicastTarget } from './transmission';

/** What a scheduler knows of a viewer. */
export interface Terminal extends Playback, RadioState {
  readonly viewingId: string;
  /** Rises with the time at which it began to play. */
  readonly serial: number;
  /** From the lowest layer up. One scheduler has them all. */
  flows(): Flow[];
}

/** One stream on its way to one viewer. A million are alive at once, so it is kept small. */
export class Flow implements UnicastTarget {
  /** Where the unicast that starts it off ends. */
  patchTo = 0;
  unicast: Transmission | undefined = undefined;
  queuedUnicast: Range[] | undefined = undefined;

  constructor(
    readonly scheduler: Scheduler,
    readonly viewer: Terminal,
    readonly stream: Stream,
    readonly scheme: LayoutScheme,
    /** The same viewer's flow of the layer below. */
    readonly below: Flow | undefined,
  ) {}

  get aheadPace(): number {
    return 0;
  }

  playsAt(position: number): number {
    return this.viewer.at + (position - this.viewer.from);
  }

  /** These positions, each at the time at which it plays. */
  asItPlays([from, to]: Range): TimedRange {
    return { start: this.playsAt(from), end: this.playsAt(to), from, to };
  }

  pendingUnicast(): Range[] {
    const { unicast, queuedUnicast } = this;
    if (!unicast) return [];
    const first: Range = [unicast.from, unicast.to];
    return queuedUnicast ? [first, ...queuedUnicast] : [first];
  }
}

/** Positions `from` to `to` go out at an even pace between `start` and `end`. */
export interface TimedRange {
  start: number;
  end: number;
  from: number;
  to: number;
}

/** Listen to `channel` from `start` to `end`, and keep what it sends of `from` to `to`. */
export interface ReceptionWindow extends TimedRange {
  channel: number;
  tmgi?: string;
}

export interface FlowReception {
  unicast: TimedRange[];
  multicast: ReceptionWindow[];
  /** Only in pooled delivery, where each slot's segments are announced as it begins. */
  segmentSeconds?: number;
  /** When it plays the first position that nothing is promised to bring. */
  runsOutAt?: number;
}

/** The multicast that a flow was told to take: these channels, all that name it, or whatever it lacks. */
export type TakenWindows = readonly ReceptionWindow[] | 'listed' | 'any';

/** What a plan tells the schedulers that decide as they run. */
export interface Guidance {
  watching?: Watching;
  without: readonly string[];
  isOfFormat3: boolean;
}

/** The unicast that one cell would have to add, if its viewers lost multicast to another carrier. */
export interface ExtraUnicast {
  reservedUnits: number;
  /** All the positions that each queued flow would then need, as a flat list of ranges. */
  needs: Map<Flow, number[]>;
}

/** What a snapshot's numbers stand for. */
export interface SnapshotLinks {
  streams: readonly Stream[];
  transmission(serial: number): Transmission;
}

/**
 * Decides what is multicast, and has the cells send the rest. It reads no clock but the transmitter's,
 * and no chance. An area has one of each kind, since viewers outlast the plan that they came under.
 */
export interface Scheduler {
  /** When it next acts by itself; Infinity if never. */
  readonly nextWakeAt: number;
  /** Whether the area must learn the request rates for it. */
  readonly readsRates: boolean;
  wake?(): void;
  follow?(plan: Guidance): void;
  /** Hears of the layout that new viewers of a stream follow from now on. */
  assign?(stream: Stream, layout: Layout): void;

  /** Whether it has more than plain unicast to give this viewer. */
  suits(viewer: Terminal): boolean;
  /** Opens a flow of each stream and answers with the top one, unless the cell cannot promise them. */
  admit(viewer: Terminal, streams: readonly Stream[]): Flow | undefined;
  /** Answers with the seconds that were sent ahead by unicast, and will never be played. */
  close(flow: Flow, position: number): number;
  /** Whether the viewer must be admitted anew to go on with this link. */
  mustRestart(viewer: Terminal, link: RadioState): boolean;
  /** Carries a viewer across a change of its link, which `change` makes. False if it cannot be kept. */
  relink(viewer: Terminal, change: () => void): boolean;
  /** The positions that a flow may yet need by unicast. */
  mayNeed(flow: Flow): Range[];
  /** Promises more of a queued flow's needs, now that its cell may have room. */
  retry?(flow: Flow): void;

  /** The channel cap has been set. Cancels what it has promised beyond that. */
  keepCap?(): void;
  /** Takes its multicast off the air, and answers with the flows whose cells may now be overfull. */
  preempt(channel: Transmission): Flow[];
  /** The cap holds again. Starts what it sends whether or not anyone listens. */
  fillCap?(): void;
  /**
   * Adds to `extra`, by cell, what its viewers would need on another carrier. Answers with the way to go
   * there once the cells have; that in turn answers with the viewers who must go on by plain unicast.
   */
  retune(next: Carrier, viewers: readonly Terminal[], extra: ExtraUnicast[]): () => Terminal[];

  /** `listsSlot` also asks for multicasts that are announced slot by slot. */
  reception(flow: Flow, listsSlot: boolean): FlowReception;
  /** For the audit, once the flow is closed. */
  taken(flow: Flow): TakenWindows;

  /** Its own state, as JSON data. */
  snapshot(): unknown;
  /** One flow's state. `serialOf` keeps a transmission in the snapshot even if it has ended. */
  snapshotFlow(flow: Flow, serialOf: (transmission: Transmission) => number): unknown;
  /** Answers with the way to take back each flow that `newFlow` makes, in the order in which they began. */
  restore(state: unknown, links: SnapshotLinks): (flow: Flow, state: unknown) => void;
  newFlow(viewer: Terminal, stream: Stream, scheme: LayoutScheme, below: Flow | undefined): Flow;
}
