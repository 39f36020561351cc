import type { LoggedRequest } from '@cellcast/ingest';

/** A viewer takes the video up again, after a pause or a seek. */
export interface Resumption {
  /** Seconds since the viewer last played; 0 for a seek. */
  wait: number;
  from: number;
  watched?: number;
}

/** One viewer, with all that it will do. An area is told of each event only when it happens. */
export interface DemandRequest extends LoggedRequest {
  resumptions?: Resumption[];
}
