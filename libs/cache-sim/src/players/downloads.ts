import { NO_CACHE, type Source, type TierSetup } from '@cellcast/cache';
import type { VirtualClock, Timer } from '@cellcast/kit';
import { type LinkClaim, type SharedLink, shareFairly } from './fair-share';
import type { AccessLink } from './throughput';

interface Download extends LinkClaim {
  limit: number;
  access: AccessLink;
  timer: Timer;
  /** It had `bitsLeft` to go at `since`, and has run at `rate` from then on. */
  bitsLeft: number;
  since: number;
  rate: number;
  endsAt: number;
}

/** Downloads as fluid flows: a round trip of waiting, then a fair share of every link on the way. */
export class Downloads {
  private readonly links = new Map<string, SharedLink>();
  private readonly linksBySource: (SharedLink[] | undefined)[] = [];
  private readonly sharing: Download[] = [];

  constructor(
    private readonly setup: TierSetup,
    private readonly clock: VirtualClock,
  ) {}

  start(source: Source, bits: number, access: AccessLink, done: () => void): void {
    const { clock, sharing } = this;
    const links = (this.linksBySource[source.id] ??= this.linksTo(source));
    let flowing = false;
    const timer = clock.timer(() => {
      const finished = clock.now >= flow.endsAt;
      flow.limit = access.at(clock.now).bitsPerSecond;
      if (links.length > 0) {
        if (finished) sharing.splice(sharing.indexOf(flow), 1);
        else if (!flowing) sharing.push(flow);
        shareFairly(sharing);
        for (const other of sharing) if (other.share !== other.rate) this.pace(other, other.share);
      }
      flowing = true;
      if (finished) done();
      else this.pace(flow, links.length > 0 ? flow.share : flow.limit);
    });
    const flow: Download = {
      links,
      access,
      timer,
      limit: 0,
      share: 0,
      bitsLeft: bits,
      since: 0,
      rate: 0,
      endsAt: Infinity,
    };
    clock.set(timer, clock.now + source.roundTripSeconds + access.at(clock.now).roundTripSeconds);
  }

  private pace(flow: Download, rate: number): void {
    const { now } = this.clock;
    flow.bitsLeft = Math.max(0, flow.bitsLeft - flow.rate * (now - flow.since));
    flow.since = now;
    flow.rate = rate;
    flow.endsAt = flow.bitsLeft > 0 ? now + flow.bitsLeft / rate : now;
    this.clock.set(flow.timer, Math.min(flow.endsAt, flow.access.changesAt));
  }

  /** The links with a limit that data crosses from a source, each in the direction it flows. */
  private linksTo({ path, cache, origin }: Source): SharedLink[] {
    const { caches, origins } = this.setup;
    const crossed = path.map((from, i): [string, number | null] => {
      const to = path[i - 1];
      return [`${from}>${to}`, caches[caches[from].parent === to ? to : from].bitsPerSecond];
    });
    if (cache === NO_CACHE)
      crossed.push([`o${origin}>${path.at(-1)}`, origins[origin].bitsPerSecond]);
    return crossed.flatMap(([key, bitsPerSecond]) => {
      if (bitsPerSecond === null) return [];
      const link = this.links.get(key) ?? { bitsPerSecond, spare: 0, claims: 0 };
      this.links.set(key, link);
      return [link];
    });
  }
}
