const MIB = 2 ** 20;

/** The most that a reader takes. docs/inputs.md states each of these. */
export const LIMITS = {
  yamlBytes: 2 * MIB,
  documentBytes: 32 * MIB,
  nesting: 64,
  rowBytes: MIB,
  columns: 4096,
  linesAboveHeader: 100,
  rows: 500_000_000,
  videos: 5_000_000,
  /** Different ids, areas, cells or clients in one column. */
  names: 10_000_000,
  nameBytes: 512 * MIB,
  qualities: 64,
  /** Segments of one picture, sound or text. */
  titleFiles: 200_000,
  shortestSegmentSeconds: 0.1,
  /** In one area, with its reserved and interfering ones. */
  sites: 3000,
  siteRows: 2_000_000,
  traceSeconds: 100 * 366 * 86400,
  videoSeconds: 30 * 86400,
  bitsPerSecond: 1e11,
} as const;

export function mebibytes(bytes: number): string {
  return `${bytes / MIB} MiB`;
}
