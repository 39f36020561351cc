// TS 36.331: maxSessionPerPMCH and maxPMCH-PerMBSFN.
const SESSIONS_PER_PMCH = 29;
const PMCHS_PER_AREA = 15;
export const MAX_SESSIONS = SESSIONS_PER_PMCH * PMCHS_PER_AREA;

const FIRST_SERVICE_ID = 0x10;

export interface MbmsSession {
  pmch: number;
  tmgi: string;
}

/** The service id, then the PLMN in swapped BCD digits with F for a missing one (TS 24.008). */
export function tmgi(serviceId: number, plmn: string): string {
  const [mcc, mnc] = plmn.split('/');
  const network = [mcc[1], mcc[0], mnc[2] ?? 'f', mcc[2], mnc[1], mnc[0]].join('');
  return serviceId.toString(16).padStart(6, '0') + network;
}

/** The MBMS session that carries a channel. Each area has its own block of service ids. */
export function sessionOf(channel: number, areaOrdinal: number, plmn: string): MbmsSession {
  return {
    pmch: Math.floor(channel / SESSIONS_PER_PMCH),
    tmgi: tmgi(FIRST_SERVICE_ID + areaOrdinal * MAX_SESSIONS + channel, plmn),
  };
}

export function pmchsFor(sessions: number): number {
  return Math.ceil(sessions / SESSIONS_PER_PMCH);
}

/** The first multiple of `period` at or after `time`. */
export function nextBoundary(time: number, period: number): number {
  const boundary = Math.ceil(time / period - 1e-6) * period;
  // A time that is on a boundary but for rounding stays as it is.
  return boundary - time < 1e-7 ? time : boundary;
}
