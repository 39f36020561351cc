import { ORIGIN } from '@cellcast/cache';
import { BITS_PER_BYTE, sumOf } from '@cellcast/kit';
import { type Savings, savingsOf } from '@cellcast/planner';
import { sessionOf } from '@cellcast/radio';
import type { MulticastKind, Transmission } from '@cellcast/scheduler';
import type { Burst, CacheContent, ChannelOnAir } from './messages';
import {
  type TierMeter,
  megabitsOf,
  multicastAirtimeOf,
  multicastBytesOf,
  readMeters,
  type Meters,
  totalAt,
} from './meters';
import type { AreaParts } from './parts';
import type { AreaStatus, ByMode, BySource, TierStatus } from './status';

function bySource({ levels }: Meters, scale: (bytes: number) => number): BySource {
  const byMode = (some: TierMeter[]): ByMode => ({
    unicast: scale(sumOf(some, (level) => level.unicastBytes)),
    multicast: scale(sumOf(some, (level) => level.multicastBytes)),
  });
  return { origin: byMode(levels.slice(0, 1)), cache: byMode(levels.slice(1)) };
}

function tierStatuses({ sources, setup, plan }: AreaParts, { levels }: Meters): TierStatus[] {
  return sources.caches.tiers().map(({ level, caches, occupancyBytes, capacityBytes }) => {
    const own = levels[level];
    const above = [levels[ORIGIN], ...levels.slice(level + 1)];
    return {
      level,
      caches: caches.length,
      occupancyBytes,
      capacityBytes: setup.tiers ? capacityBytes : (plan?.summary.cache.capacityBytes ?? 0),
      lookups: own.draws + sumOf(above, ({ draws }) => draws),
      hits: own.draws,
      servedBytes: own.unicastBytes + own.multicastBytes,
      passedBytes: sumOf(above, (one) => one.unicastBytes + one.multicastBytes),
      // A multicast comes down the link to every cache of the level.
      backhaulBytes: sumOf(
        above,
        (one) => one.unicastBytes + one.multicastBytes * caches.length + one.fillBytes,
      ),
    };
  });
}

export function statusOf(parts: AreaParts): AreaStatus {
  const { setup, sources, delivery, viewers } = parts;
  const { air, carrier } = delivery;
  const { totals, perSecond } = readMeters(sources.meters, air);
  const multicastAirtime = (meters: Meters): number => multicastAirtimeOf(meters, carrier);
  const cost = (meters: Meters): number =>
    meters.sourceCostSeconds +
    setup.settings.cost.airtime *
      sumOf(meters.cells, (cell) => cell.airtimeSeconds + multicastAirtime(meters));
  const savings = (meters: Meters, unicastCost: number): Savings => {
    const sent = sumOf(meters.levels, (level) => level.unicastBytes + level.multicastBytes);
    const fromOrigin = setup.settings.cost.origin * megabitsOf(sent);
    return savingsOf(unicastCost, cost(meters), fromOrigin - meters.sourceCostSeconds);
  };
  const unicastCostSeconds = totalAt(totals.plainUnicastCost, air.now);

  return {
    at: air.now,
    requests: sumOf(totals.cells, (cell) => cell.requests),
    blocked: sumOf(totals.cells, (cell) => cell.blocked),
    outOfCoverage: sumOf(totals.cells, (cell) => cell.outOfCoverage),
    blockedByMulticast: sumOf(totals.cells, (cell) => cell.blockedByMulticast),
    dropped: totals.dropped,
    droppedOutOfCoverage: totals.droppedOutOfCoverage,
    moves: totals.moves,
    handovers: totals.handovers,
    unwatchedBytes: totals.unwatchedBytes,
    viewers: viewers.byId.size,
    bytes: bySource(totals, (bytes) => bytes),
    mbps: bySource(perSecond, megabitsOf),
    refillBytes: totals.levels[ORIGIN].fillBytes,
    cost: cost(perSecond),
    costSeconds: cost(totals),
    unicastCost: totals.plainUnicastCost.rate,
    unicastCostSeconds,
    savings: savings(perSecond, totals.plainUnicastCost.rate),
    savingsSeconds: savings(totals, unicastCostSeconds),
    channels: sending(air.multicasts).length,
    channelCap: air.channels.cap,
    peakChannels: air.channels.peak,
    replans: totals.replans,
    draws: sumOf(totals.levels, ({ draws }) => draws),
    hops: totals.hops,
    tiers: tierStatuses(parts, totals),
    cells: totals.cells.map(({ airtimeSeconds, ...counts }, i) => ({
      id: setup.cells[i].id,
      up: !viewers.downCells.has(setup.cells[i].id),
      ...counts,
      unicastAirtime: perSecond.cells[i].airtimeSeconds,
      unicastAirtimeSeconds: airtimeSeconds,
      backlogSeconds: delivery.cells.all[i].backlogSeconds,
    })),
    radio: carrier && {
      subframes: carrier.settings.subframes,
      mcs: carrier.settings.mcs,
      pending: parts.retuning.target,
      multicastMbps: megabitsOf(multicastBytesOf(perSecond)),
      usableMbps: megabitsOf(carrier.usableBitsPerSecond / BITS_PER_BYTE),
      multicastAirtime: multicastAirtime(perSecond),
      unicastAirtimeLimit: carrier.unicastAirtimeLimit,
      multicastAirtimeSeconds: multicastAirtime(totals),
    },
  };
}

/** The pass under way, up to where it is now due to end. */
function passOf({ sources }: AreaParts, transmission: Transmission): Burst {
  const end = Math.min(transmission.stopAt, transmission.timeOf(transmission.to));
  const burst = sources.burstOf(transmission, end, transmission.positionAt(end));
  const { tier, sourceFrom, sourceUntil } = transmission;
  if (tier !== ORIGIN) burst.cached += Math.min(sourceUntil, burst.to) - sourceFrom;
  return burst;
}

function sending(transmissions: readonly Transmission[]): Transmission[] {
  return transmissions.filter(({ state }) => state === 'sending');
}

export function burstsOnAir(parts: AreaParts, transmissions: readonly Transmission[]): Burst[] {
  return sending(transmissions)
    .sort((a, b) => a.serial - b.serial)
    .map((transmission) => passOf(parts, transmission));
}

export function channelsOnAir(parts: AreaParts): ChannelOnAir[] {
  const { settings, ordinal } = parts.setup;
  return sending(parts.delivery.air.multicasts).map((transmission) => {
    const { channel, kind, bitsPerSecond } = transmission;
    const { video, level, start, end, from, to } = passOf(parts, transmission);
    const source = transmission.tier === ORIGIN ? 'origin' : 'cache';
    const session = settings.radio && sessionOf(channel, ordinal, settings.radio.plmn);
    return {
      channel,
      video,
      level,
      kind: kind as MulticastKind,
      start,
      end,
      from,
      to,
      bitsPerSecond,
      source,
      ...session,
    };
  });
}

export function cacheContents({ sources, catalogue }: AreaParts): CacheContent[] {
  return sources.caches.tiers().flatMap(({ level, caches }) =>
    caches.map((cache) => ({
      cache,
      level,
      parts: sources.caches.held(cache).map(({ stream, from, to }) => {
        const { video, level } = catalogue.streams[stream];
        return { video, level, from, to };
      }),
    })),
  );
}
