export const NO_MCS = -1;

/** The share of viewers whose highest MCS in each mode is this. */
export type LinkShare = [unicastMcs: number, multicastMcs: number, share: number];

/** How SINRs become MCSs, and how an area's viewers are spread over them. */
export interface LinkModel {
  readonly shares: readonly LinkShare[];
  /** The highest MCS that each mode can use; NO_MCS if there is none. */
  unicastMcs(sinrDb: number): number;
  multicastMcs(sinrDb: number): number;
}
