import { sumOf } from '@cellcast/kit';
import type { Network } from '@cellcast/network';
import type { Mbsfn } from '@cellcast/radio';
import { AuditedArea } from './audited-area';
import { play, type Playing } from './play';
import { offeredIn, riseOf } from './result';

/** What a capacity search needs to know of a run. The counts of requests leave out the warm-up. */
export interface BlockingRun {
  /** In coverage, and those of them that were blocked. */
  offered: number;
  blocked: number;
  outOfCoverage: number;
  /** Cut off for want of room, and after moving out of coverage. */
  dropped: number;
  droppedOutOfCoverage: number;
  /** Viewers whom the audit found late or over a terminal's limit, warm-up included. */
  failed: number;
  areas: { id: string; offered: number; blocked: number }[];
  /** The first area's last plan: its subframes and MCS, and the share who decode that. */
  mbsfn: Mbsfn | undefined;
  coverage: number;
  /** Grows with the run's computing time, but is the same on every machine. */
  effort: number;
}

/** Only so that progress is told, and a signal heard, during a run. */
const STRETCHES = 8;
/** A plan takes about as long as this many transmissions for each of its streams. */
const PLAN_EFFORT = 300;

/** The same audited run as `simulate`'s, without the costs and bounds. */
export async function runForBlocking(
  network: Network,
  playing: Omit<Playing, 'router' | 'stretches'>,
): Promise<BlockingRun> {
  const recording = { areaName: undefined, onLine: undefined, boundWindow: undefined };
  const runs = network.setups.map((setup) => new AuditedArea(setup, recording));
  await play(runs, { ...playing, router: network.newRouter(), stretches: STRETCHES });
  const spans = runs.map(({ samples }) => ({ first: samples[0], last: samples[STRETCHES] }));
  const replans = Math.floor(playing.end / (playing.replanSeconds ?? Infinity));
  const streams = sumOf(runs, ({ area }) => area.streams.length);
  return {
    ...offeredIn(spans),
    outOfCoverage: riseOf(spans, 'outOfCoverage'),
    dropped: riseOf(spans, (status) => status.dropped - status.droppedOutOfCoverage),
    droppedOutOfCoverage: riseOf(spans, 'droppedOutOfCoverage'),
    failed: sumOf(runs, ({ late, overLimit }) => late.size + overLimit.size),
    areas: runs.map(({ area }, i) => ({ id: area.id, ...offeredIn([spans[i]]) })),
    mbsfn: runs[0].area.plan?.mbsfn,
    coverage: runs[0].area.plan?.summary.radio?.coverage ?? 1,
    effort:
      sumOf(spans, ({ last }) => last.requests + last.blocked + last.draws + last.moves) +
      PLAN_EFFORT * replans * streams,
  };
}
