// The parts of the controller's answers that the page reads.
import type {
  ActiveFault,
  AreaStatus,
  Burst,
  BySource,
  Reception,
  RefusalCounts,
} from '@cellcast/area';
import type {
  CacheSettings,
  PlanSettings,
  PlanSummary,
  SchemeName,
  VideoPlan,
} from '@cellcast/planner';

export interface ShownArea extends AreaStatus {
  id: string;
  settings: PlanSettings;
  /** The caches are the scenario's `tiers`, on which `cache.size` has no effect. */
  tiered: boolean;
  predictedCost: number | null;
  lowerBound: number | null;
  catalogBytes: number;
  faults: ActiveFault[];
}

export interface Status {
  demo: boolean;
  speed: number;
  schemes: SchemeName[];
  flute?: string;
  areas: ShownArea[];
  unavailable: string[];
  failed: { id: string; detail: string }[];
}

export type PlanRow = VideoPlan & { title?: string };

export interface PlanPage extends PlanSummary {
  videos: PlanRow[];
  total: number;
}

export interface SettingsChange {
  delivery?: { scheme?: SchemeName; channels?: number };
  cache?: { policy?: CacheSettings['policy']; size?: string | number };
  radio?: { subframes: string | number; mcs: string | number };
}

export interface Preview extends PlanPage {
  predictedCost: number;
  simulated: boolean;
  current: { predictedCost: number };
}

export interface HistoryReading {
  at: number;
  cost: number;
  predictedCost: number | null;
  lowerBound: number | null;
  mbps: BySource;
  totals?: RefusalCounts & { requests: number };
}

export interface VideoActivity {
  at: number;
  video: { id: string; length: number };
  bursts: Burst[];
  viewers: Reception[];
}

export interface WatchReading {
  id: string;
  playlist?: string;
  error?: string;
  multicastBytes: number;
  unicastBytes: number;
  repairBytes: number;
  stalls: number;
  startupSeconds: number | null;
  segmentSeconds: number;
  /** A letter for each segment. */
  segments: string;
}
