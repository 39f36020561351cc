import { formatSeconds } from '@cellcast/kit';
import type { AreaStatusDocument } from '@cellcast/wire';
import { byId, element, setContent } from './common/dom';
import { bytes, carrierName, count, figure, percent } from './common/format';

type ShownCell = AreaStatusDocument['cells'][number];
type ShownTier = AreaStatusDocument['tiers'][number];

const MOST_CELLS = 8;
const MOST_READINGS = 30;

function track(share: number): HTMLElement {
  const bar = element('i');
  bar.style.width = percent(Math.min(1, share || 0), 1);
  return element('div', 'track', bar);
}

function meter(label: string, reading: string, share: number, hint?: string): HTMLElement {
  const parts = [element('span', '', label), element('strong', '', reading), track(share)];
  return element('div', 'meter', ...parts, hint && element('span', 'hint', hint));
}

function capacity(area: AreaStatusDocument): HTMLElement[] {
  const { channels, channelCap, peakChannels, radio, cells, unwatchedBytes } = area;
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
      `${percent(multicastAirtime)} of every cell's carrier, with ${carrierName(radio)}` +
        (radio.pending ? `; changing to ${carrierName(radio.pending)}` : ''),
    ),
    meter(
      'Unicast airtime, busiest cell',
      `${percent(busiest)} of ${percent(unicastAirtimeLimit)}`,
      busiest / unicastAirtimeLimit,
      unwatchedBytes > 0 ? `${bytes(unwatchedBytes)} sent ahead and never watched` : undefined,
    ),
  ];
}

/** Every cell's airtime over the last while, since one that sends ahead is either full or idle at any instant. */
function cellAirtimes(
  { at, cells, radio }: AreaStatusDocument,
  earlier: AreaStatusDocument,
): HTMLElement[] {
  if (!radio) return [];
  const squares = cells.map(
    ({ id, up, unicastAirtime, unicastAirtimeSeconds, backlogSeconds }, i) => {
      const share =
        at > earlier.at
          ? (unicastAirtimeSeconds - earlier.cells[i].unicastAirtimeSeconds) / (at - earlier.at)
          : unicastAirtime;
      const square = element('i', up ? '' : 'down');
      square.style.setProperty('--fill', percent(Math.min(1, share / radio.unicastAirtimeLimit)));
      square.title =
        `${id}: ${percent(share)} of its carrier` +
        (backlogSeconds > 0 ? `, ${formatSeconds(backlogSeconds)} owed` : '');
      return square;
    },
  );
  const span =
    at > earlier.at ? `over the last ${formatSeconds(Math.ceil(at - earlier.at))}` : 'now';
  return [
    element('div', 'cell-grid', ...squares),
    element('p', 'hint', `Each cell's unicast airtime ${span}; a full square is all that it has.`),
  ];
}

function caches({ tiers }: AreaStatusDocument): HTMLElement[] {
  const hitRatio = ({ hits, lookups }: ShownTier): string =>
    lookups > 0 ? percent(hits / lookups) : '–';
  const occupancy = (label: string, tier: ShownTier, hint?: string): HTMLElement => {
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

function cellLoads(area: AreaStatusDocument): HTMLElement[] {
  const { cells, blocked, outOfCoverage, radio, handovers, dropped } = area;
  const most = Math.max(...cells.map((cell) => cell.viewers));
  const urgent = (a: ShownCell, b: ShownCell): number => +a.up - +b.up || b.viewers - a.viewers;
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
    handovers > 0 && `${count(handovers, 'handover')} so far.`,
    dropped > 0 && `${count(dropped, 'viewer')} dropped so far.`,
  ];
  return [...rows, ...notes.flatMap((note) => (note ? element('p', 'hint', note) : []))];
}

let readings: AreaStatusDocument[] = [];

export function showEdge(area: AreaStatusDocument): void {
  const isComparable = ({ id, at, cells }: AreaStatusDocument): boolean =>
    id === area.id && at <= area.at && cells.length === area.cells.length;
  readings = [...readings.filter(isComparable).slice(-MOST_READINGS), area];
  setContent(byId('capacity'), ...capacity(area), ...cellAirtimes(area, readings[0]));
  setContent(byId('caches'), ...caches(area));
  setContent(byId('cells'), ...cellLoads(area));
}
