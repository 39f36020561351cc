import type { Area } from '@cellcast/area';
import {
  type DemandRequest,
  followingCurves,
  playbackEventsOf,
  scheduleEvents,
  syntheticRequests,
} from '@cellcast/demand';
import { sum, VirtualClock } from '@cellcast/kit';
import type { Video } from '@cellcast/video';
import { type AreaRecord, workloadOf } from '../../store/registry/network';
import { newRequestId } from '../../core/request-ids';
import type { Change } from './changes';
import type { OwnerContext } from './context';

const PAST_SECONDS = 4 * 3600;
const MOST_PAST_REQUESTS = 50_000;
/** Where demand outruns the machine, the rest is left out and the server stays responsive. */
const MOST_REQUESTS_AT_ONCE = 2000;

/** The scenario's synthetic viewers for one area, from the area's present time on. */
export class DemoDemand {
  /** How much of a past a new demo area gets. */
  readonly pastSeconds: number;
  private readonly clock = new VirtualClock();
  /** The playback events that the clock has woken. */
  private readonly due: Change[] = [];
  private readonly videos: Video[];
  private readonly requests: Iterator<DemandRequest, void>;
  private next?: DemandRequest;
  private offsetSeconds: number;

  constructor(
    private readonly record: AreaRecord,
    area: Area,
    private readonly context: OwnerContext,
  ) {
    const { scenario, registry } = context;
    const share = record.weight / registry.totalWeight;
    const catalog = [...registry.catalog.values()];
    const workload = workloadOf(catalog.map(({ video, rate }) => ({ video, rate: rate * share })));
    const here = <Surge extends { video: string; rate: number }>(surges: Surge[]): Surge[] =>
      surges
        .filter(({ video }) => registry.catalog.has(video))
        .map((surge) => ({ ...surge, rate: surge.rate * share }));
    const { flashCrowds, releases } = scenario.demand;
    const demand = { ...scenario.demand, flashCrowds: here(flashCrowds), releases: here(releases) };
    const areas = [{ weight: 1, zipf: record.zipf }];
    const seed = scenario.seed + Number(record.key) - 1;

    this.videos = workload.videos;
    const requests = syntheticRequests({ ...scenario, demand, areas, seed }, workload);
    // A trace has no habits to draw from, only what its viewers played.
    this.requests = demand.trace
      ? followingCurves(requests, this.videos, record.setup.watching, seed)
      : requests;
    this.next = this.requests.next().value ?? undefined;
    this.offsetSeconds = area.now;
    this.pastSeconds = Math.ceil(Math.min(PAST_SECONDS, MOST_PAST_REQUESTS / sum(workload.rates)));
  }

  runUntil(now: number, apply: (change: Change) => unknown, most = MOST_REQUESTS_AT_ONCE): void {
    for (let started = 0; ;) {
      const requestAt = this.next ? this.next.at + this.offsetSeconds : Infinity;
      if (Math.min(requestAt, this.clock.nextAt) > now) return;
      if (!this.next || this.clock.nextAt <= requestAt) {
        this.clock.advance(this.clock.nextAt);
        this.due.splice(0).forEach((change) => apply(change));
      } else if (started++ < most && this.context.viewers() < this.context.config.maxViewers) {
        apply(this.start(this.next, requestAt));
        this.next = this.requests.next().value ?? undefined;
      } else {
        this.offsetSeconds += now - requestAt + 0.001;
      }
    }
  }

  private start(request: DemandRequest, at: number): Change {
    const id = newRequestId(this.record.key);
    const video = this.videos[request.video];
    const events = playbackEventsOf(request, video.lengthSeconds);
    scheduleEvents(
      this.clock,
      events,
      (after) => at + after,
      ({ kind, position }, at, goOn) => {
        this.due.push(
          kind === 'leave' || kind === 'pause'
            ? { op: kind, at, id }
            : { op: 'resume', at, id, position },
        );
        goOn();
      },
    );
    const { quality, from } = request;
    return { op: 'view', at, requests: [{ id, video: video.id, quality, from }] };
  }
}
