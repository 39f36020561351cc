import { formatPercent, ratio, sumOf } from '@cellcast/kit';
import { megabitsOf } from '@cellcast/area';
import type { Scenario } from '@cellcast/scenario';
import type { Charge, PacketCharges } from './packet-charges';

/** Means over the measured time. The first two are part of the run's traffic and cost. */
export interface PacketResult {
  fecMbps: number;
  repairMbps: number;
  /** FDTs, and the IP, UDP and ALC headers. Like the headers of unicast, they are not charged. */
  headerMbps: number;
  /** The mean share of a cell's carrier that repairs take; null without a radio. */
  repairAirtime: number | null;
}

/** `lastInstant` numbers the reading that ends the measured time, if the run's end does not. */
export function packetResultOf(
  charges: readonly PacketCharges[],
  lastInstant: number | undefined,
  seconds: number,
  radioCells: number,
): PacketResult {
  const mean = (charge: Charge): number =>
    ratio(
      sumOf(charges, ({ accrued }) => accrued[charge].upTo(lastInstant) - accrued[charge].upTo(0)),
      seconds,
    );
  return {
    fecMbps: megabitsOf(mean('originFec') + mean('cacheFec')),
    repairMbps: megabitsOf(mean('repair')),
    headerMbps: megabitsOf(mean('header')),
    repairAirtime: radioCells > 0 ? mean('repairAirtime') / radioCells : null,
  };
}

export function notesOnPackets(
  { radio }: Scenario,
  packets: PacketResult,
  multicastMbps: number,
): string[] {
  const { fecMbps, repairMbps, headerMbps, repairAirtime } = packets;
  const overhead = ratio(fecMbps + headerMbps, multicastMbps + headerMbps);
  return [
    fecMbps + repairMbps > 0 &&
      'The cost has FEC and repairs in it. The predicted cost and the bound have not.',
    radio &&
      overhead > radio.overhead &&
      `FEC and headers are ${formatPercent(overhead)} of the multicast, and radio.overhead allows ${formatPercent(radio.overhead)}; raise it, or this run has more room than the carrier does.`,
    repairAirtime &&
      `Repairs take ${formatPercent(repairAirtime)} of a cell's carrier on average, which admission does not count; full cells would block more.`,
  ].filter((note) => typeof note === 'string');
}
