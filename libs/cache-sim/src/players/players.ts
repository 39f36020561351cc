import type { DemandRequest } from '@cellcast/demand';
import { BITS_PER_MEGABIT, VirtualClock, InputError, Random, ratio } from '@cellcast/kit';
import { type BitrateRuleName, RULES } from '@cellcast/player';
import type { StudyViewers } from '../model/viewers';
import type { Meter } from '../model/meter';
import { Downloads } from './downloads';
import { Experience, Player, type Stage } from './player';
import { AccessLink, readThroughputLogs, type Sample } from './throughput';

export interface PlayersResult {
  rule: BitrateRuleName;
  /** Of all the play time. */
  meanBitrateMbps: number;
  switchesPerSession: number;
  switchesPerMinute: number;
  /** Time frozen, over time frozen or playing. */
  rebufferRatio: number;
  startupSeconds: number;
  /** Sessions whose viewer ran out of patience. */
  abandoned: number;
}

/** Adaptive players, which fetch in real time over links that they share. */
export class Players implements StudyViewers {
  private readonly stage: Stage;
  private readonly logs: Sample[][];
  private readonly random: Random;
  /** Apart from `random`, so that every placement meets the same links. */
  private readonly logChoice: Random;
  private readonly experiences = new Map<Meter, Experience>();

  constructor(stage: Omit<Stage, 'clock' | 'downloads'>, seed: number) {
    const { settings, tiers } = stage;
    const { segment } = tiers.setup.settings;
    if (settings.buffer < 2 * segment) {
      throw new InputError(
        `players.buffer: ${settings.buffer} s is less than two segments of ${segment} s; give ${2 * segment}s or more`,
      );
    }
    const clock = new VirtualClock();
    this.stage = { ...stage, clock, downloads: new Downloads(tiers.setup, clock) };
    this.logs = settings.throughput
      ? readThroughputLogs(settings.throughput)
      : [[{ seconds: Infinity, bitsPerSecond: settings.access, roundTripSeconds: 0 }]];
    this.random = new Random(seed, 'players');
    this.logChoice = new Random(seed, 'throughput');
  }

  advance(now: number): void {
    this.stage.clock.advance(now);
  }

  arrive(request: DemandRequest, cell: number, meter: Meter): void {
    const { stage, random, logChoice } = this;
    const { settings, catalog, tiers } = stage;
    this.advance(request.at);
    const log = this.logs[logChoice.below(this.logs.length)];
    const access = new AccessLink(log, logChoice.below(log.length), request.at);
    const ladder = catalog.ladderOf(catalog.streams[catalog.firstStream[request.video]]);
    const segmentSeconds = tiers.setup.settings.segment;
    const rule = RULES.get(settings.rule)({ ladder, segmentSeconds, settings, random });
    const experience = this.experienceOf(meter);
    new Player(stage, { request, cell, access, rule, meter, experience }).start();
  }

  /** Of the sessions that were counted in this meter. */
  result(meter: Meter): PlayersResult {
    const { sessions, playSeconds, playedBits, switches, stallSeconds, startupSeconds, abandoned } =
      this.experienceOf(meter);
    return {
      rule: this.stage.settings.rule,
      meanBitrateMbps: ratio(playedBits, playSeconds) / BITS_PER_MEGABIT,
      switchesPerSession: ratio(switches, sessions),
      switchesPerMinute: ratio(switches, playSeconds / 60),
      rebufferRatio: ratio(stallSeconds, stallSeconds + playSeconds),
      startupSeconds: ratio(startupSeconds, sessions),
      abandoned,
    };
  }

  private experienceOf(meter: Meter): Experience {
    const experience = this.experiences.get(meter) ?? new Experience();
    this.experiences.set(meter, experience);
    return experience;
  }
}
