import type { AreaPlan, PlanResult } from '@cellcast/emulator';
import {
  counted,
  formatBytes,
  formatNumber,
  formatPercent,
  formatSeconds,
  printable,
} from '@cellcast/kit';
import type { RadioPlan } from '@cellcast/planner';
import { formatTable, paragraphs, tabulate } from '../text';
import { mbpsText, yardstickRows } from './cost-rows';

const MAX_VIDEO_ROWS = 50;

const BINDS: Record<RadioPlan['binds'], string> = {
  airtime: 'Airtime binds: more channels would not fit on the carrier.',
  count: 'The channel count binds: the carrier has room for more.',
  both: 'Airtime binds, and thin channels use up the channel count too.',
  neither: 'Neither the channel count nor airtime binds.',
};

/** A cell holds few viewers, so chance fills it well before its mean load does. */
function expectedBlocking({ radio }: AreaPlan): 'many' | 'some' | undefined {
  const load = radio ? radio.unicastAirtime / radio.unicastAirtimeLimit : 0;
  return load > 1 ? 'many' : load > 0.6 ? 'some' : undefined;
}

function blockingWarning({ areas }: PlanResult): string | undefined {
  const expected = areas.map(expectedBlocking);
  const worst = expected.includes('many') ? 'many' : expected.find(Boolean);
  return (
    worst &&
    `EXPECT ${worst.toUpperCase()} BLOCKED REQUESTS\nThe cells have too little airtime for this plan's unicast; \`cellcast capacity\` finds the demand that they hold.`
  );
}

function radioText(area: AreaPlan): string | undefined {
  const { id, cells, channelsUsed, channelCap, radio } = area;
  if (!radio) return undefined;
  const expected = expectedBlocking(area);
  const blocking = expected ? `, so expect ${expected} blocked requests` : '';
  return [
    `Radio in area ${printable(id, Infinity)} (${counted(cells, 'cell')})`,
    `It has ${counted(radio.subframes ?? 0, 'MBSFN subframe')} in every 10, at MCS ${radio.mcs}.`,
    BINDS[radio.binds],
    `Multicast holds ${mbpsText(radio.capacityMbps)}, ${formatNumber(radio.usableMbps)} after overhead. The plan takes ${formatNumber(radio.plannedMbps)}, which leaves ${mbpsText(radio.spareMbps)} spare.`,
    `It uses ${channelsUsed} of ${counted(channelCap, 'channel')}, on ${counted(radio.pmchs, 'PMCH')}; ${formatPercent(radio.coverage)} of viewers can decode them.`,
    `The break-even audience is ${radio.breakEvenAudience.toFixed(1)}: with more viewers, a multicast takes less airtime than their unicasts.`,
    `Unicast needs ${formatPercent(radio.unicastAirtime)} of the mean cell's carrier and has ${formatPercent(radio.unicastAirtimeLimit)}${blocking}.`,
  ].join('\n  ');
}

function videosText({ videos, areas }: PlanResult): string {
  const layered = videos.some(({ level }) => level !== undefined);
  const perArea = Math.ceil(MAX_VIDEO_ROWS / areas.length);
  const busiest = videos.toSorted((a, b) => b.requestsPerSecond - a.requestsPerSecond);
  const shown = areas.flatMap(({ id }) =>
    busiest.filter(({ area = id }) => area === id).slice(0, perArea),
  );
  const columns = tabulate(shown, {
    ...(areas.length > 1 && { Area: (video) => video.area }),
    Video: (video) => video.id,
    ...(layered && { Level: (video) => video.level }),
    'Requests/s': (video) => video.requestsPerSecond,
    Scheme: (video) => video.scheme,
    Channels: (video) => video.channels,
    Staggered: (video) => video.staggeredChannels,
    Loops: (video) => video.loopChannels,
    'Mbit/s': (video) => video.mbps,
    Cached: ({ cachedSeconds }) => (cachedSeconds > 0 ? formatSeconds(cachedSeconds) : null),
  });
  const table = formatTable(...columns);
  const more = videos.length - shown.length;
  return more > 0
    ? `${table}\n… and ${formatNumber(more)} with fewer requests; --json lists them all.`
    : table;
}

export function planText(plan: PlanResult): string {
  const { cost, originMbps, cacheMbps, cache, videos, areas } = plan;
  const schemes = new Map<string, number>();
  for (const { scheme } of videos) schemes.set(scheme, (schemes.get(scheme) ?? 0) + 1);
  const warning = blockingWarning(plan);
  const summary = [
    [
      'Scheme',
      plan.scheme,
      [...schemes].map(([scheme, count]) => `${formatNumber(count)} ${scheme}`).join(', '),
    ],
    cost === null
      ? ['Cost', 'needs a simulation', '']
      : [
          'Cost',
          formatNumber(cost),
          `origin ${mbpsText(originMbps ?? 0)}, cache ${mbpsText(cacheMbps ?? 0)}`,
        ],
    ...yardstickRows(plan, warning && 'if nobody were blocked'),
    ['Channels', `${plan.channelsUsed} of ${plan.channelCap}`, ''],
    [
      'Cache',
      cache.capacityBytes > 0
        ? `${formatBytes(cache.filledBytes)} of ${formatBytes(cache.capacityBytes)}`
        : 'none',
      '',
    ],
  ];
  const byArea = tabulate(areas, {
    Area: (area) => area.id,
    Cells: (area) => area.cells,
    Cost: (area) => area.cost,
    'Plain unicast': (area) => area.unicastCost,
    'Lower bound': (area) => area.lowerBound,
    Channels: (area) => area.channelsUsed,
  });
  return paragraphs(
    warning,
    videosText(plan),
    areas.length > 1 && formatTable(...byArea),
    ...areas.map(radioText),
    formatTable(undefined, summary),
    plan.notes.join('\n'),
  );
}
