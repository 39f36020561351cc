import type { Timed } from '@cellcast/kit';
import type { Flow, RadioState, Terminal } from '@cellcast/scheduler';
import type { Stream } from '@cellcast/video';

export type ViewerLink = RadioState;

/** One request, from its admission until the viewer leaves or reaches the end. */
export class Viewer implements Terminal, Timed {
  wakeAt = 0;
  heapIndex = -1;
  at = 0;
  from = 0;
  /** How often it has paused or sought. */
  resumptions = 0;
  /** The flow of its top layer; none while it is paused. */
  flow: Flow | undefined = undefined;

  constructor(
    readonly id: string,
    /** Renewed each time it begins to play. */
    public serial: number,
    /** The stream of the quality that it asked for. */
    readonly stream: Stream,
    public cell: number,
    public bitsPerAirtime: number,
    public multicastMcs: number,
  ) {}

  get viewingId(): string {
    return this.resumptions === 0 ? this.id : `${this.id}.${this.resumptions}`;
  }

  /** From the lowest layer up. */
  flows(): Flow[] {
    const flows: Flow[] = [];
    for (let flow = this.flow; flow; flow = flow.below) flows.push(flow);
    return flows.reverse();
  }

  positionAt(time: number): number {
    if (!this.flow) return this.from;
    return time >= this.wakeAt ? this.stream.lengthSeconds : this.from + (time - this.at);
  }
}
