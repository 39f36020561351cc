import { segmentAt, segmentEnd, type Tiers } from '@cellcast/cache';
import type { DemandRequest } from '@cellcast/demand';
import { BITS_PER_BYTE, sumOf, type Timer, type VirtualClock } from '@cellcast/kit';
import type { BitrateRule } from '@cellcast/player';
import type { PlayersSettings } from '@cellcast/scenario';
import { bytesOf, lowestLevel, type Stream } from '@cellcast/video';
import { fetchedStretches, type StudyCatalog } from '../model/catalog';
import type { Meter } from '../model/meter';
import type { Downloads } from './downloads';
import type { Observer } from './observer';
import type { AccessLink } from './throughput';

/** What all sessions share. */
export interface Stage {
  settings: PlayersSettings;
  tiers: Tiers;
  catalog: StudyCatalog;
  clock: VirtualClock;
  downloads: Downloads;
  observer?: Observer;
}

/** Sums over sessions. */
export class Experience {
  sessions = 0;
  abandoned = 0;
  playSeconds = 0;
  playedBits = 0;
  switches = 0;
  stallSeconds = 0;
  startupSeconds = 0;
}

export interface PlayerSetup {
  request: DemandRequest;
  cell: number;
  access: AccessLink;
  rule: BitrateRule;
  meter: Meter;
  experience: Experience;
}

/** One player. It fetches whole segments one at a time, and plays as soon as it has the first. */
export class Player {
  private readonly streams: Stream[];
  private readonly ladder: Float64Array;
  private readonly stretches: { from: number; to: number; waitAfter: number }[];
  private readonly totalSeconds: number;
  private readonly timer: Timer;
  /** When the buffer runs dry; undefined until a stretch begins to play. */
  private dryAt: number | undefined;
  /** Of the last segment; 0 before the first. */
  private quality = 0;
  private waitSeconds = 0;

  constructor(
    private readonly stage: Stage,
    private readonly viewer: PlayerSetup,
  ) {
    const { catalog, tiers, clock } = stage;
    const { request } = viewer;
    const first = catalog.streams[catalog.firstStream[request.video]];
    const { segment } = tiers.setup.settings;
    const length = first.lengthSeconds;
    this.streams = catalog.streams.slice(first.index, first.index + first.levels);
    this.ladder = catalog.ladderOf(first);
    this.stretches = fetchedStretches(request, length).map(({ from, to }, i, all) => ({
      from: segment * segmentAt(from, segment),
      to: Math.min(length, segment * Math.ceil(to / segment - 1e-9)),
      waitAfter: all.at(i + 1)?.wait ?? 0,
    }));
    this.totalSeconds = sumOf(this.stretches, ({ from, to }) => to - from);
    this.timer = clock.timer(() => this.fetchSegment());
  }

  start(): void {
    this.viewer.experience.sessions++;
    this.fetchSegment();
  }

  private fetchSegment(): void {
    const { clock, tiers, downloads, observer } = this.stage;
    const { rule, cell, meter, access } = this.viewer;
    const { segment } = tiers.setup.settings;
    const askedAt = clock.now;
    const quality = rule.choose(Math.max(0, (this.dryAt ?? 0) - askedAt), askedAt);
    const { from } = this.stretches[0];
    const to = Math.min(this.stretches[0].to, segmentEnd(from, segment));
    const requestBytes = bytesOf({ bitsPerSecond: this.ladder[quality - 1] }, this.totalSeconds);

    // A segment comes in several downloads if it has layers, or if a plan has cut it.
    const download = (level: number, position: number): void => {
      if (level > quality) return this.received(quality, to, askedAt);
      const stream = this.streams[level - 1];
      const source = tiers.locate(stream, position, cell);
      const end = Math.min(to, tiers.until);
      const bytes = bytesOf(stream, end - position);
      meter.fetched(source, level, (end - position) / (to - from), bytes, bytes / requestBytes);
      if (position === from) {
        observer?.requested(source.leaf, stream, segmentAt(from, segment));
        if (this.quality === 0) {
          meter.started(source, level);
          this.waitSeconds = Math.max(this.waitSeconds, source.roundTripSeconds);
        }
      }
      const startedAt = clock.now;
      downloads.start(source, bytes * BITS_PER_BYTE, access, () => {
        observer?.downloaded(source, stream, bytes * BITS_PER_BYTE, clock.now - startedAt);
        if (end < to) download(level, end);
        else download(level + 1, from);
      });
    };
    download(lowestLevel(this.streams[0].coding, quality), from);
  }

  private received(quality: number, to: number, askedAt: number): void {
    const { clock, settings } = this.stage;
    const { rule, meter, experience } = this.viewer;
    const { now } = clock;
    const [stretch] = this.stretches;
    const seconds = to - stretch.from;
    const bits = seconds * this.ladder[quality - 1];
    rule.fetched(bits, now - askedAt);
    const best = { bitsPerSecond: this.ladder[this.ladder.length - 1] };
    meter.played(quality, seconds / this.totalSeconds, bytesOf(best, seconds));

    const waited = Math.max(0, now - (this.dryAt ?? askedAt));
    if (this.quality === 0) {
      experience.startupSeconds += waited;
      meter.waitSeconds += this.waitSeconds;
    } else {
      if (this.dryAt !== undefined) experience.stallSeconds += waited;
      if (quality !== this.quality) experience.switches++;
    }
    if (waited > settings.patience) {
      experience.abandoned++;
      return;
    }
    experience.playSeconds += seconds;
    experience.playedBits += bits;
    this.quality = quality;
    this.dryAt = Math.max(now, this.dryAt ?? now) + seconds;

    stretch.from = to;
    if (to < stretch.to) {
      clock.set(this.timer, Math.max(now, this.dryAt - rule.refillAtSeconds()));
    } else if (this.stretches.length > 1) {
      this.stretches.shift();
      clock.set(this.timer, this.dryAt + stretch.waitAfter);
      this.dryAt = undefined;
    }
  }
}
