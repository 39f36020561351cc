import type { AreaResult, CellResult } from '@cellcast/emulator';
import { formatBytes } from '@cellcast/kit';
import { percentCell, type TableData, tabulate } from '../text';
import { blockedCount } from './blocking';

type AreaCell = CellResult & { area: string };

export function areasTable(areas: AreaResult[]): TableData {
  return tabulate(areas, {
    Area: (area) => area.id,
    Cost: (area) => area.cost,
    'Plain unicast': (area) => area.unicastCost,
    'Lower bound': (area) => area.lowerBound,
    Requests: (area) => area.requests,
    Blocked: blockedCount,
    'Peak channels': (area) => area.peakChannels,
    'Multicast airtime': (area) => percentCell(area.multicastAirtime),
    Subframes: (area) => area.subframes,
    MCS: (area) => (area.subframes ? area.mcs : null),
  });
}

export function tiersTable(areas: AreaResult[]): TableData {
  const tiers = areas.flatMap(({ id, tiers }) => tiers.map((tier) => ({ area: id, ...tier })));
  return tabulate(tiers, {
    Area: (tier) => tier.area,
    Tier: (tier) => tier.level,
    Caches: (tier) => tier.caches,
    Holds: (tier) => formatBytes(tier.occupancyBytes),
    Of: (tier) => formatBytes(tier.capacityBytes),
    Hits: (tier) => percentCell(tier.hitRatio),
    'Byte hits': (tier) => percentCell(tier.byteHitRatio),
    'Served Mbit/s': (tier) => tier.servedMbps,
    'Backhaul Mbit/s': (tier) => tier.backhaulMbps,
  });
}

/** The one with the most unicast first. */
export function cellsOf(areas: AreaResult[]): AreaCell[] {
  return areas
    .flatMap(({ id, cells }) => cells.map((cell) => ({ area: id, ...cell })))
    .sort((a, b) => b.unicastMbps - a.unicastMbps);
}

export function cellsTable(cells: AreaCell[]): TableData {
  return tabulate(cells, {
    Area: (cell) => cell.area,
    Cell: (cell) => cell.id,
    Requests: (cell) => cell.requests,
    Blocked: blockedCount,
    'Unicast Mbit/s': (cell) => cell.unicastMbps,
    'Byte hits': (cell) => percentCell(cell.byteHitRatio),
    'Unicast airtime': (cell) => percentCell(cell.unicastAirtime),
  });
}
