import type { Area, Burst, Reception } from '@cellcast/area';

const KEPT_BURSTS = 20_000;
const KEPT_VIEWERS = 10_000;
const SHOWN_BURSTS = 500;
const SHOWN_VIEWERS = 50;

class Ring<T> {
  private readonly items: T[] = [];
  private next = 0;

  constructor(private readonly size: number) {}

  add(item: T): void {
    this.items[this.next] = item;
    this.next = (this.next + 1) % this.size;
  }

  oldestFirst(): T[] {
    return [...this.items.slice(this.next), ...this.items.slice(0, this.next)];
  }
}

export interface RecentActivity {
  bursts: (Burst & { onAir: boolean })[];
  viewers: Reception[];
}

/** An area's latest finished transmissions and newest viewers, all videos together. */
export class Recent {
  readonly bursts = new Ring<Burst>(KEPT_BURSTS);
  readonly viewerIds = new Ring<string>(KEPT_VIEWERS);

  timeline(area: Area, video: string, windowSeconds: number): RecentActivity {
    const since = area.now - windowSeconds;
    const over = this.bursts.oldestFirst().filter((b) => b.video === video && b.end >= since);
    const all = [
      ...over.map((burst) => ({ ...burst, onAir: false })),
      ...newest(area.onAir(video)).map((burst) => ({ ...burst, onAir: true })),
    ];
    const viewers: Reception[] = [];
    for (const id of this.viewerIds.oldestFirst().reverse()) {
      const viewer = area.viewer(id);
      if (viewer?.video === video && viewers.push(viewer) === SHOWN_VIEWERS) break;
    }
    return { bursts: newest(all), viewers: viewers.reverse() };
  }
}

/** Each mode has its own share, or a crowd's patches would push the channels out of the picture. */
function newest<T extends Burst>(bursts: T[]): T[] {
  const byStart = (a: Burst, b: Burst): number => a.start - b.start;
  const ofMode = (unicast: boolean): T[] =>
    bursts
      .filter((burst) => (burst.request !== undefined) === unicast)
      .sort(byStart)
      .slice(-SHOWN_BURSTS);
  return [...ofMode(false), ...ofMode(true)].sort(byStart);
}
