import type { RandomState } from '@cellcast/kit';
import type { Plan } from '@cellcast/planner';
import type { Track } from '@cellcast/radio';
import type {
  ChannelPoolSnapshot,
  LayoutScheme,
  Range,
  RoundEnds,
  Transmission,
} from '@cellcast/scheduler';
import type { WatchCounts } from '@cellcast/video';
import type { CatalogueSnapshot } from './catalogue';
import type { FaultsSnapshot } from './faults';
import type { Meters } from './meters';
import type { RateCounts } from './rate-learner';
import type { RetuningSnapshot } from './retuning';
import type { AreaSetup } from './setup';
import type { ViewerLink } from './viewer';

// This is a stored format: to change a row, raise the store's format version and add a migration.

/** `unicast` is a transmission's serial or -1, `queued` the unicast after it, and `own` the scheduler's. */
export type FlowRow = [
  scheduler: number,
  scheme: LayoutScheme,
  patchTo: number,
  unicast: number,
  queued: Range[] | 0,
  own: unknown,
];
export const FLOW_FIELDS = 6;

/** Its flows follow in the same row, from the lowest layer up. */
export type ViewerRow = [
  id: string,
  serial: number,
  stream: number,
  cell: number,
  bitsPerAirtime: number,
  multicastMcs: number,
  resumptions: number,
  at: number,
  from: number,
  wakeAt: number,
  ...flows: FlowRow[number][],
];

export const VIEWER_FIELDS = 10;

/** `stopAt` is null for a channel that is always on. */
export type TransmissionRow = [
  serial: number,
  stream: number,
  kind: Transmission['kind'],
  state: Transmission['state'],
  from: number,
  to: number,
  pace: number,
  timeZero: number,
  start: number,
  stopAt: number | null,
  wakeAt: number,
  channel: number,
  pass: number,
  cachedSeconds: number,
  sourceFrom: number,
  sourceUntil: number,
  level: number,
  price: number,
  admittedBytes: number,
  listeners: string[] | null,
];

export interface AreaSnapshot {
  setup: Omit<AreaSetup, 'videos' | 'rates' | 'faults'>;
  now: number;
  plan?: Plan;
  catalogue: CatalogueSnapshot;
  faults: FaultsSnapshot;
  caches: unknown;
  meters: Meters;
  channels: ChannelPoolSnapshot;
  rateCounts: [stream: number, counts: RateCounts][];
  /** What the viewers who have gone played. */
  retention?: WatchCounts;
  random: RandomState;
  serials: { viewers: number; transmissions: number };
  /** Flows and channels name their scheduler by its place in this list. */
  schedulers: [name: string, state: unknown][];
  owners: [channel: number, scheduler: number][];
  roundEnds: RoundEnds;
  /** Only with a radio. */
  retuning?: RetuningSnapshot;
  movement: {
    step: number;
    tracks: [viewer: string, track: Track][];
    firstLinks: [viewer: string, link: ViewerLink][];
  };
  transmissions: TransmissionRow[];
  viewers: ViewerRow[];
}

type Tables = 'viewers' | 'transmissions';

/** Its tables make their rows on demand. Read them once, in their order, before the area changes. */
export type StreamedSnapshot = Omit<AreaSnapshot, Tables> & {
  [Table in Tables]: Iterable<AreaSnapshot[Table][number]>;
};
