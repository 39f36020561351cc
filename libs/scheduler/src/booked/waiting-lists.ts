import { firstIndex } from '@cellcast/kit';
import type { Stream } from '@cellcast/video';
import { bySeniority } from '../cell/queued-flow';
import type { BookedFlow } from './booking';

function byDeadline(a: BookedFlow, b: BookedFlow): number {
  return b.zeroAt - a.zeroAt || bySeniority(a, b);
}

/** For each stream, the flows whose unicast a later multicast could take over, in falling order of deadline. */
export class WaitingLists {
  private readonly waiting = new Map<number, BookedFlow[]>();

  enlist(flow: BookedFlow): void {
    const flows = this.waiting.get(flow.stream.index) ?? [];
    const place = firstIndex(0, flows.length, (i) => byDeadline(flows[i], flow) >= 0);
    if (flow.needs.length === 0 || flows[place] === flow) return;
    flows.splice(place, 0, flow);
    this.waiting.set(flow.stream.index, flows);
  }

  delist(flow: BookedFlow): void {
    const flows = this.waiting.get(flow.stream.index) ?? [];
    const place = firstIndex(0, flows.length, (i) => byDeadline(flows[i], flow) >= 0);
    if (flows[place] === flow) flows.splice(place, 1);
    if (flows.length === 0) this.waiting.delete(flow.stream.index);
  }

  of({ index }: Stream, now: number): readonly BookedFlow[] {
    const flows = this.waiting.get(index) ?? [];
    let kept = 0;
    for (const flow of flows) {
      flow.catchUp(now);
      if (flow.needs.length > 0) flows[kept++] = flow;
    }
    flows.length = kept;
    return flows;
  }
}
