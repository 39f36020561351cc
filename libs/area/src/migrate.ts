// Brings what earlier releases stored up to today's shapes. Nothing else knows of the old ones.
import { HIGHEST_MCS, mbsfnOf, NO_MCS } from '@cellcast/radio';
import { emptyMeters } from './meters';
import {
  type AreaSnapshot,
  FLOW_FIELDS,
  type TransmissionRow,
  VIEWER_FIELDS,
  type ViewerRow,
} from './snapshot';

/** A viewer who began together with another, and shared that one's row. */
type CompanionRow = [id: string, cell: number, viewerSerial: number];

/** Earlier releases kept one watch curve, and only for pooled delivery. */
type WithOldCurve<Setup> = Setup & { retention?: number[] };

type NewInFormat3 = 'booked' | 'movement';

export interface StoredSnapshot
  extends Omit<AreaSnapshot, NewInFormat3>, Partial<Pick<AreaSnapshot, NewInFormat3>> {
  setup: WithOldCurve<AreaSnapshot['setup']>;
  /** Format 2 may list cohorts: viewers who were scheduled as one. */
  companions?: CompanionRow[];
}

// Places in a viewer's row, and in each of its flows.
const ID = 0;
const SERIAL = 1;
const CELL = 3;
const MULTICAST = 5;
const FLOW_UNICAST = 3;

/** Gives each member of a cohort a row and unicasts of its own, next in order to the first member. */
function splitCohorts(snapshot: StoredSnapshot, companions: CompanionRow[]): void {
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
    for (let place = VIEWER_FIELDS + FLOW_UNICAST; place < row.length; place += FLOW_FIELDS) {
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
function nameMulticastMcs({ viewers, setup }: StoredSnapshot): void {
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

/** Uses the stored snapshot up. */
export function migrateSnapshot({ companions, ...snapshot }: StoredSnapshot): AreaSnapshot {
  if (companions?.length) splitCohorts(snapshot, companions);
  // Earlier releases did not count these apart.
  for (const cell of snapshot.meters.cells) {
    cell.outOfCoverage ??= 0;
    cell.blockedByMulticast ??= 0;
  }
  if (!snapshot.booked) nameMulticastMcs(snapshot);
  return {
    booked: { serials: 0, scarcity: [0, 0], headroom: [0, 0, 0], bookings: [], wakes: [] },
    movement: { step: 0, tracks: [], firstLinks: [] },
    ...snapshot,
    meters: { ...emptyMeters(0, 0), ...snapshot.meters },
    setup: migrateSetup(snapshot.setup),
  };
}
