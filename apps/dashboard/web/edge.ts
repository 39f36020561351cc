import type { CellStatus, TierStatus } from '@cellcast/area';
import { byId, element, setContent } from './common/dom';
import { bytes, count, figure, percent } from './common/format';
import type { ShownArea } from './common/wire';

const MOST_CELLS = 8;

function track(share: number): HTMLElement {
  const bar = element('i');
  bar.style.width = percent(Math.min(1, share || 0), 1);
  return element('div', 'track', bar);
}

function meter(label: string, reading: string, share: number, hint?: string): HTMLElement {
  const parts = [element('span', '', label), element('strong', '', reading), track(share)];
  return element('div', 'meter', ...parts, hint && element('span', 'hint', hint));
}

function capacity({ channels, channelCap, peakChannels, radio, cells }: ShownArea): HTMLElement[] {
  const inUse = `${count(channels)} of ${count(channelCap)}`;
  const channelMeter = meter(
    'Channels',
    inUse,
    channels / channelCap,
    `Peak ${count(peakChannels)}`,
  );
  if (!radio) {
    return [
      channelMeter,
      element('p', 'hint', 'The scenario has no radio, so airtime is no limit.'),
    ];
  }
  const { multicastMbps, usableMbps, multicastAirtime, unicastAirtimeLimit } = radio;
  const busiest = Math.max(...cells.map((cell) => cell.unicastAirtime));
  return [
    channelMeter,
    meter(
      'Multicast airtime',
      `${figure(multicastMbps)} of ${figure(usableMbps)} Mbit/s`,
      multicastMbps / usableMbps,
      `${percent(multicastAirtime)} of every cell's carrier`,
    ),
    meter(
      'Unicast airtime, busiest cell',
      `${percent(busiest)} of ${percent(unicastAirtimeLimit)}`,
      busiest / unicastAirtimeLimit,
    ),
  ];
}

function caches({ tiers }: ShownArea): HTMLElement[] {
  const hitRatio = ({ hits, lookups }: TierStatus): string =>
    lookups > 0 ? percent(hits / lookups) : '–';
  const occupancy = (label: string, tier: TierStatus, hint?: string): HTMLElement => {
    const { occupancyBytes: used, capacityBytes: size } = tier;
    return meter(label, `${bytes(used)} of ${bytes(size)}`, used / size, hint);
  };
  const [first] = tiers;
  if (tiers.every((tier) => tier.capacityBytes === 0)) {
    return [element('p', 'hint', 'No cache: everything comes from the origin.')];
  }
  if (tiers.length === 1) {
    const served = `${bytes(first.servedBytes)} served so far`;
    return [
      occupancy('Occupancy', first),
      meter('Hit ratio', hitRatio(first), first.hits / first.lookups, served),
    ];
  }
  return tiers.map((tier) =>
    occupancy(
      `Tier ${tier.level}`,
      tier,
      `${count(tier.caches, 'cache')}, hit ratio ${hitRatio(tier)}`,
    ),
  );
}

function cellLoads({ cells, blocked, outOfCoverage, radio }: ShownArea): HTMLElement[] {
  const most = Math.max(...cells.map((cell) => cell.viewers));
  const urgent = (a: CellStatus, b: CellStatus): number => +a.up - +b.up || b.viewers - a.viewers;
  const shown = new Set(cells.toSorted(urgent).slice(0, MOST_CELLS));
  const rows = cells
    .filter((cell) => shown.has(cell))
    .map(({ id, up, viewers, unicastAirtime }) => {
      const reading = count(viewers) + (radio ? ` · ${percent(unicastAirtime)} airtime` : '');
      const end = up ? element('span', '', reading) : element('strong', 'bad', 'down');
      return element('div', 'meter', element('span', '', id), track(viewers / most), end);
    });
  const notes = [
    cells.length > MOST_CELLS && `The ${MOST_CELLS} busiest or down, of ${count(cells.length)}.`,
    blocked > outOfCoverage && `${count(blocked - outOfCoverage, 'request')} blocked so far.`,
    outOfCoverage > 0 && `${count(outOfCoverage, 'request')} out of coverage so far.`,
  ];
  return [...rows, ...notes.flatMap((note) => (note ? element('p', 'hint', note) : []))];
}

export function showEdge(area: ShownArea): void {
  setContent(byId('capacity'), ...capacity(area));
  setContent(byId('caches'), ...caches(area));
  setContent(byId('cells'), ...cellLoads(area));
}
