// Up to store format 3 the area wrote its schedulers' state itself. This gives each its own part.
import type { BookedFlowRow, BookedSnapshot } from '../booked/snapshot';
import type { RoundEnds } from '../cell/cells';
import type { Layout } from '../layout';
import type { MemberRow, PooledSnapshot } from '../pooled/snapshot';
import type { Transmission } from '../transmission';

export interface SchedulersOfFormat3 {
  joinable: number[];
  pooled: PooledSnapshot;
  /** Absent before format 3. */
  booked?: BookedSnapshot & { wakes: RoundEnds };
  /** Sets of transmissions, by serial; many flows share one. */
  tunings: number[][];
}

export type FlowOfFormat3 = Partial<MemberRow> & { booked?: BookedFlowRow };

/** A scheduler is named by its place in `states`. */
export interface SchedulerMigration {
  states: [name: string, state: unknown][];
  roundEnds: RoundEnds;
  ownerOf(serial: number, kind: Transmission['kind']): number;
  flowOf(tuning: number, extras: FlowOfFormat3): [scheduler: number, state: unknown];
}

const [HYBRID, BOOKED, POOLED] = [0, 1, 2];

export function migrateSchedulers(old: SchedulersOfFormat3): SchedulerMigration {
  const { wakes, ...booked } = old.booked ?? {
    serials: 0,
    scarcity: [0, 0],
    headroom: [0, 0, 0],
    bookings: [],
    wakes: [],
  };
  const bookedSerials = new Set(booked.bookings.map((row) => row[3]));
  return {
    states: [
      ['hybrid', old.joinable],
      ['booked', booked],
      ['pooled', old.pooled],
    ],
    roundEnds: wakes,
    ownerOf: (serial, kind) =>
      kind !== 'pooled' ? HYBRID : bookedSerials.has(serial) ? BOOKED : POOLED,
    flowOf(tuning, extras) {
      if (extras.booked) return [BOOKED, extras.booked];
      return extras.joined === undefined ? [HYBRID, old.tunings[tuning]] : [POOLED, extras];
    },
  };
}

/** The scheduler of a plan that does not name one. */
export function schedulerOfFormat3(plan: { books?: boolean; layouts: (Layout | null)[] }): string {
  if (plan.books) return 'booked';
  return plan.layouts.some((layout) => layout?.scheme === 'POOLED') ? 'pooled' : 'hybrid';
}
