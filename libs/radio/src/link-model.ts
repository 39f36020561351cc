/** How SINRs become MCSs, and how an area's viewers are spread over them. */
export interface LinkModel {
  /** The least SINR at which a viewer decodes the multicast. */
  readonly multicastThresholdDb: number;
  /** The share of viewers in coverage who decode the multicast. */
  readonly coverage: number;
  /** NO_MCS for a viewer who is out of coverage. */
  unicastMcs(sinrDb: number): number;
  /** The mean of 1 / `rateAt` its unicast MCS, over viewers who decode the multicast or over all in coverage. */
  meanAirtime(viewers: 'covered' | 'all', rateAt: (mcs: number) => number): number;
}

export const NO_MCS = -1;
