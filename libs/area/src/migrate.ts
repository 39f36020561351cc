// Brings what earlier releases stored up to today's shapes. Nothing else knows of the old ones.
import { SINGLE_CACHE, type SizedPart } from '@cellcast/cache';
import type { Plan } from '@cellcast/planner';
import { HIGHEST_MCS, mbsfnOf, NO_MCS } from '@cellcast/radio';
import {
  type FlowOfFormat3,
  type LayoutScheme,
  migrateSchedulers,
  type Range,
  schedulerOfFormat3,
  type SchedulersOfFormat3,
} from '@cellcast/scheduler';
import { emptyMeters } from './meters';
import {
  type AreaSnapshot,
  type FlowRow,
  type TransmissionRow,
  VIEWER_FIELDS,
  type ViewerRow,
} from './snapshot';

/** A viewer who began together with another, and shared that one's row. */
type CompanionRow = [id: string, cell: number, viewerSerial: number];

/** Earlier releases kept one watch curve, and only for pooled delivery. */
type WithOldCurve<Setup> = Setup & { retention?: number[] };

type NewInFormat4 = 'schedulers' | 'owners' | 'roundEnds';

/** Formats 1 to 3. */
interface OldSnapshot extends Omit<AreaSnapshot, NewInFormat4 | 'movement'>, SchedulersOfFormat3 {
  setup: WithOldCurve<AreaSnapshot['setup']>;
  /** New in format 3. */
  movement?: AreaSnapshot['movement'];
  /** Format 2 may list cohorts: viewers who were scheduled as one. */
  companions?: CompanionRow[];
}

export type StoredSnapshot = AreaSnapshot | OldSnapshot;

type OldFlowRow = [
  scheme: LayoutScheme,
  patchTo: number,
  tuning: number,
  unicast: number,
  extras: (FlowOfFormat3 & { queued?: Range[] }) | 0,
];
const OLD_FLOW_FIELDS = 5;

// Places in a viewer's row, and in each of its flows.
const ID = 0;
const SERIAL = 1;
const CELL = 3;
const MULTICAST = 5;
const FLOW_UNICAST = 3;
// In a transmission's row.
const KIND = 2;
const STATE = 3;
const CHANNEL = 11;

/** Gives each member of a cohort a row and unicasts of its own, next in order to the first member. */
function splitCohorts(snapshot: OldSnapshot, companions: CompanionRow[]): void {
  const { serials, transmissions } = snapshot;
  const unicasts = new Map(transmissions.map((row) => [row[0], row]));
  const cohorts = new Map<number, CompanionRow[]>();
  for (const row of companions.splice(0)) {
    if (!cohorts.get(row[2])?.push(row)) cohorts.set(row[2], [row]);
  }

  const copyOf = (first: ViewerRow, [id, cell]: CompanionRow): ViewerRow => {
    const row = first.slice() as ViewerRow;
    row[ID] = id;
    row[CELL] = cell;
    for (let place = VIEWER_FIELDS + FLOW_UNICAST; place < row.length; place += OLD_FLOW_FIELDS) {
      const own = unicasts.get(row[place] as number)?.slice() as TransmissionRow | undefined;
      if (!own) continue;
      row[place] = own[0] = serials.transmissions++;
      transmissions.push(own);
    }
    return row;
  };

  snapshot.viewers = snapshot.viewers
    .sort((a, b) => a[SERIAL] - b[SERIAL])
    .flatMap((first) => [
      first,
      ...(cohorts.get(first[SERIAL]) ?? []).map((companion) => copyOf(first, companion)),
    ]);
  for (const row of snapshot.viewers) row[SERIAL] = serials.viewers++;
}

/** Before format 3 a row said only whether the viewer decoded the one MCS, so that is all it is trusted with. */
function nameMulticastMcs({ viewers, setup }: OldSnapshot): void {
  const { radio } = setup.settings;
  const mcs = radio ? mbsfnOf(radio).mcs : HIGHEST_MCS;
  for (const row of viewers) row[MULTICAST] = row[MULTICAST] === 1 ? mcs : NO_MCS;
}

export function migrateSetup<Setup extends AreaSnapshot['setup']>(
  stored: WithOldCurve<Setup>,
): Setup {
  const { retention: plays, ...setup } = stored;
  return (plays ? { ...setup, watching: { all: { plays } } } : setup) as Setup;
}

/** A journal holds plans too. */
export function migratePlan(plan: Plan): Plan {
  return plan.scheduler
    ? plan
    : { ...plan, scheduler: schedulerOfFormat3(plan), isOfFormat3: true };
}

/** Rewrites the viewers' rows, and gives each scheduler its own state. */
function splitSchedulers(old: OldSnapshot): Pick<AreaSnapshot, NewInFormat4> {
  const { states, roundEnds, ownerOf, flowOf } = migrateSchedulers(old);
  for (const row of old.viewers) {
    const flows = row.splice(VIEWER_FIELDS);
    while (flows.length > 0) {
      const [scheme, patchTo, tuning, unicast, extras] = flows.splice(
        0,
        OLD_FLOW_FIELDS,
      ) as OldFlowRow;
      const { queued = 0, ...rest } = extras || {};
      const [scheduler, own] = flowOf(tuning, rest);
      row.push(...([scheduler, scheme, patchTo, unicast, queued, own] satisfies FlowRow));
    }
  }
  const owners = old.transmissions
    .filter((row) => row[CHANNEL] >= 0 && row[STATE] !== 'done')
    .map((row): [number, number] => [row[CHANNEL], ownerOf(row[0], row[KIND])]);
  return { schedulers: states, owners, roundEnds };
}

/** The `cache` key had a model of its own, and is now one tier. */
function migrateCaches({ setup, caches }: OldSnapshot): unknown {
  if (setup.tiers) return caches;
  const { parts, lost } = caches as { parts: SizedPart[]; lost: boolean };
  return { contents: [{ caches: [SINGLE_CACHE], parts }], lost: lost ? [0] : [] };
}

/** Uses the stored snapshot up. */
export function migrateSnapshot(stored: StoredSnapshot): AreaSnapshot {
  if ('schedulers' in stored) return stored;
  if (stored.companions?.length) splitCohorts(stored, stored.companions);
  // Formats 1 and 2 did not count these apart.
  for (const cell of stored.meters.cells) {
    cell.outOfCoverage ??= 0;
    cell.blockedByMulticast ??= 0;
  }
  if (!stored.movement) nameMulticastMcs(stored);
  return {
    movement: { step: 0, tracks: [], firstLinks: [] },
    ...stored,
    ...splitSchedulers(stored),
    plan: stored.plan && migratePlan(stored.plan),
    caches: migrateCaches(stored),
    meters: { ...emptyMeters(0, 0), ...stored.meters },
    setup: migrateSetup(stored.setup),
  };
}
