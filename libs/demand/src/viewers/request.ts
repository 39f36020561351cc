/** A viewer takes the video up again, after a pause or a seek. */
export interface Resumption {
  /** Seconds since the viewer last played; 0 for a seek. */
  wait: number;
  from: number;
  watched?: number;
}

/** One viewer, with all that it will do. An area is told of each event only when it happens. */
export interface DemandRequest {
  /** Seconds from the start of the run. */
  at: number;
  /** Index into the workload's videos. */
  video: number;
  area?: string;
  cell?: string;
  /** From 1, the lowest. */
  quality?: number;
  /** The position at which it starts; 0 if absent. */
  from?: number;
  /** Seconds that it plays before it stops; to the end if absent. */
  watched?: number;
  resumptions?: Resumption[];
}
