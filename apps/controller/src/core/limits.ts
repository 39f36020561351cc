/** The fixed limits that docs/controller.md states. */
export const LIMITS = {
  bodyBytes: 1_000_000,
  batchRequests: 1000,
  pageItems: 1000,
  videos: 200_000,
  areas: 256,
  idLength: 256,
  keyLength: 255,
  keyRetentionMs: 30 * 86_400_000,
  connections: 10_000,
  eventClients: 100,
  eventBacklogBytes: 4_000_000,
  sharedBacklogBytes: 32_000_000,
  /** Plans and previews that may wait in one area. */
  plans: 4,
  activeFaults: 1000,
  watches: 4,
  /** Loopback ports of one area that get copies of its packets. */
  copyPorts: 256,
  labelledCells: 100,
  requestMs: 30_000,
  answerMs: 5000,
  planMs: 120_000,
  drainMs: 20_000,
} as const;
