import type { BurstDocument, TimelineDocument } from '@cellcast/wire';
import { position } from '../common/format';

export const VIEWER_LANES = 12;
const POOLED_BANDS = 8;
const ROUNDING_SECONDS = 1e-3;
const LONGEST_RADIO_WAIT_SECONDS = 21;

/** A transmission to draw. Lanes count from the top of its block, and may be fractions. */
export interface Stroke {
  burst: BurstDocument;
  lane: number;
  /** Only on a pooled channel, where a lane is a position. */
  endLane?: number;
}

export interface Arrival {
  at: number;
  /** When it stops watching, or the next viewer takes its lane. */
  until: number;
  lane: number;
}

export interface Scene {
  lanes: number;
  /** Runs of lanes that carry one part of the video. */
  parts: { label: string; kind?: 'Staggered' | 'Loop'; lane: number; lanes: number }[];
  multicast: Stroke[];
  unicast: Stroke[];
  arrivals: Arrival[];
}

type Channels = Pick<Scene, 'lanes' | 'parts' | 'multicast'>;

function partLabel(from: number, to: number): string {
  return `${position(from)}–${position(to)}`;
}

/** Not `from === 0`, as a channel that waits for the radio misses the first moment. */
export function isOpening({ from, to }: { from: number; to: number }): boolean {
  return from < Math.min(to / 20, LONGEST_RADIO_WAIT_SECONDS);
}

/** Groups the bursts whose positions overlap, in the order of the video. */
function partsOf(bursts: BurstDocument[]): { from: number; to: number; bursts: BurstDocument[] }[] {
  const parts: ReturnType<typeof partsOf> = [];
  for (const burst of bursts.toSorted((a, b) => a.from - b.from)) {
    const last = parts.at(-1);
    if (last && burst.from < last.to - ROUNDING_SECONDS) {
      last.to = Math.max(last.to, burst.to);
      last.bursts.push(burst);
    } else parts.push({ from: burst.from, to: burst.to, bursts: [burst] });
  }
  return parts;
}

/** Pooled channels belong to no part, so each burst lies at its position; each band doubles. */
function pooledChannels(bursts: BurstDocument[], lengthSeconds: number): Channels {
  const first = lengthSeconds / 2 ** (POOLED_BANDS - 1);
  const laneAt = (at: number): number => (at < first ? at / first : 1 + Math.log2(at / first));
  return {
    lanes: POOLED_BANDS,
    parts: Array.from({ length: POOLED_BANDS }, (_, lane) => ({
      label: partLabel(lane && first * 2 ** (lane - 1), first * 2 ** lane),
      lane,
      lanes: 1,
    })),
    multicast: bursts.map((burst) => ({
      burst,
      lane: laneAt(burst.from),
      endLane: laneAt(burst.to),
    })),
  };
}

/** Lays out one stream. It remembers each lane, so that nothing jumps between two readings. */
export class SceneMaker {
  private burstLanes = new Map<string, number>();
  private viewers = new Map<string, Arrival>();
  private arrived = 0;

  constructor(
    private readonly level: number,
    private readonly pooled: boolean,
  ) {}

  make({ video, bursts, viewers }: TimelineDocument): Scene {
    const mine = bursts.filter(({ level }) => level === this.level);
    const multicast = mine.filter(({ request }) => request === undefined);
    const arrivals = this.arrivals(
      viewers.filter(({ streams }) => streams.some(({ level }) => level === this.level)),
    );
    const unicast = mine.flatMap((burst) => {
      // A viewing after a pause or a seek adds .1, .2, … to its viewer's id.
      const id = burst.request ?? '';
      const viewer = this.viewers.get(id) ?? this.viewers.get(id.replace(/\.\d+$/, ''));
      if (!viewer || burst.start >= viewer.until) return [];
      const { lane, until } = viewer;
      return { burst: { ...burst, end: Math.min(burst.end, until) }, lane };
    });
    const channels = this.pooled
      ? pooledChannels(multicast, video.length)
      : this.channels(multicast);
    return { ...channels, unicast, arrivals };
  }

  private channels(bursts: BurstDocument[]): Channels {
    const channels: Channels = { lanes: 0, parts: [], multicast: [] };
    const remembered = new Map<string, number>();
    for (const part of partsOf(bursts)) {
      const busyUntil: number[] = [];
      for (const burst of part.bursts.sort((a, b) => a.start - b.start)) {
        const key = `${burst.channel} ${burst.start}`;
        const isFree = (lane: number): boolean =>
          !(busyUntil[lane] > burst.start + ROUNDING_SECONDS);
        let lane = this.burstLanes.get(key) ?? 0;
        if (!isFree(lane)) for (lane = 0; !isFree(lane);) lane++;
        busyUntil[lane] = burst.end;
        remembered.set(key, lane);
        channels.multicast.push({ burst, lane: channels.lanes + lane });
      }
      const lanes = busyUntil.length;
      const kind = isOpening(part) ? 'Staggered' : 'Loop';
      channels.parts.push({
        label: partLabel(part.from, part.to),
        kind,
        lane: channels.lanes,
        lanes,
      });
      channels.lanes += lanes;
    }
    this.burstLanes = remembered;
    return channels;
  }

  /** Viewers take the lanes in turn, from the top. */
  private arrivals(viewers: TimelineDocument['viewers']): Arrival[] {
    const known = this.viewers;
    const lastIn: Arrival[] = [];
    this.viewers = new Map();
    for (const { id, at, state, endsAt } of viewers.toSorted((a, b) => a.at - b.at)) {
      const lane = known.get(id)?.lane ?? this.arrived++ % VIEWER_LANES;
      if (lastIn[lane]) lastIn[lane].until = Math.min(lastIn[lane].until, at);
      lastIn[lane] = { at, until: state === 'paused' ? at : endsAt, lane };
      this.viewers.set(id, lastIn[lane]);
    }
    return [...this.viewers.values()];
  }
}
