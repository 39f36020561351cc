export const LATENCY_FIGURES = ['p50', 'p90', 'p95', 'p99', 'p999', 'mean', 'max'] as const;
export type Latency = Record<(typeof LATENCY_FIGURES)[number], number>;

/** What the controller's own meters say of the run after warm-up, all areas together. */
export interface DeliveryCost {
  /** On the controller's clock. */
  seconds: number;
  cost: number;
  unicastCost: number;
  originMbps: number;
  cacheMbps: number;
}

export interface Verdict {
  threshold: string;
  /** Null where the run gave no such figure, which counts as a miss. */
  measured: number | null;
  met: boolean;
}

/** `overrun` means that this process could not draw the requests as fast as they fell due. */
export type Ending = 'duration' | 'requests' | 'demand' | 'interrupted' | 'overrun';

/** Every planned request is sent or dropped, and every one sent is accepted or failed. */
export type Counts = Record<'planned' | 'sent' | 'dropped' | 'accepted' | 'failed', number>;

export interface Measurements extends Counts {
  /** From the start until the last answer. */
  seconds: number;
  endedBy: Ending;
  /** How much faster than the wall the controller's clock runs. */
  speed: number;
  /** Accepted requests a second. */
  achievedRate: number;
  errors: Record<string, number>;
  /** Of accepted requests, and of those that the controller answered with a refusal. */
  latencyMs: Latency | null;
  refusalLatencyMs: Latency | null;
  /** The part of the latency that passed before this process got round to sending. */
  sendDelayMs: Latency | null;
  /** Viewers' playback events. `gone` found the viewer already at the end of its video. */
  acts: Record<'leave' | 'pause' | 'resume' | 'seek' | 'gone' | 'dropped', number> & {
    errors: Record<string, number>;
  };
  delivery: DeliveryCost | null;
}

export interface LoadResult extends Measurements {
  thresholds: Verdict[];
  /** Something was accepted, and every threshold was met. */
  passed: boolean;
}
