import { Random } from '@cellcast/kit';
import type { DemandSettings } from '@cellcast/scenario';
import { scriptViewer, watchesWhole } from '../behaviour';
import type { DemandRequest } from '../request';
import type { Workload } from '../workload';

const BANDS = 20;
const SAMPLED_VIEWERS = 10_000;

/** Where a band of a video begins, as a share of its length. Bands are narrow at the start, where most leave. */
export function bandStart(band: number): number {
  return (band / BANDS) ** 2;
}

/** How much of each band of a video is played, over all videos. */
export class Retention {
  requests = 0;
  plays = new Array<number>(BANDS).fill(0);

  played(from: number, to: number, lengthSeconds: number): void {
    const [first, last] = [from / lengthSeconds, to / lengthSeconds];
    for (
      let band = Math.floor(BANDS * Math.sqrt(first));
      band < BANDS && bandStart(band) < last;
      band++
    ) {
      const [start, end] = [bandStart(band), bandStart(band + 1)];
      this.plays[band] += (Math.min(end, last) - Math.max(start, first)) / (end - start);
    }
  }

  /** The plays of each band for one request; none if nothing is known, or all watch all. */
  curve(): number[] | undefined {
    const curve = this.plays.map((plays) => plays / this.requests);
    return curve.some((plays) => Math.abs(plays - 1) > 1e-9) ? curve : undefined;
  }

  add(request: DemandRequest, lengthSeconds: number): void {
    this.requests++;
    for (const { from = 0, watched = Infinity } of [request, ...(request.resumptions ?? [])]) {
      this.played(from, Math.min(lengthSeconds, from + watched), lengthSeconds);
    }
  }
}

/** The curve of a whole trace, or of the scenario's synthetic viewers. */
export async function retentionOf(
  { viewers }: DemandSettings,
  { trace, videos }: Workload,
): Promise<number[] | undefined> {
  const retention = new Retention();
  if (trace) {
    for await (const batch of trace.batches()) {
      for (const request of batch) retention.add(request, videos[request.video].lengthSeconds);
    }
  } else if (!watchesWhole(viewers)) {
    const random = new Random(0, 'retention');
    for (let i = 0; i < SAMPLED_VIEWERS; i++) {
      const request = { at: 0, video: 0 };
      scriptViewer(request, 1, viewers, random);
      retention.add(request, 1);
    }
  }
  return retention.curve();
}
