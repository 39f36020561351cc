import { type Contents, notesOnSolver, type SolverReport } from '@cellcast/cache';
import { BITS_PER_MEGABIT, sumOf } from '@cellcast/kit';
import { type Carrier, pmchsFor } from '@cellcast/radio';
import { channelsOf, loopsOf, plainLayout } from '@cellcast/scheduler';
import { peakRateOf } from '@cellcast/video';
import { bytesOf } from '@cellcast/video';
import { lowerBound } from './bounds/bound';
import { boundPrices, cacheCapacity, liveStreams, notesOnCaches } from './request/caches';
import type { PlanSummary, RadioPlan, VideoPlan } from './request/plan';
import { carrierOf, savingsOf } from './request/prices';
import type { Planning, Proposal } from './schemes/strategy';
import { heldRanges } from './traffic/contents';
import { type Forecast, mbpsOf, plainMbpsOf, unicastAirCost } from './traffic/forecast';
import { peakPace } from './traffic/traffic';

function videoPlans(
  { request }: Planning,
  proposal: Proposal,
  contents: Contents | null,
): VideoPlan[] {
  const held = heldRanges(contents);
  return liveStreams(request).map((stream) => {
    const layout = proposal.layouts[stream.index] ?? plainLayout('UNI', stream.lengthSeconds);
    return {
      id: stream.video,
      ...(stream.levels > 1 && { level: stream.level }),
      scheme: layout.scheme,
      channels: channelsOf(layout),
      staggeredChannels: layout.staggeredChannels,
      loopChannels: layout.loopChannels,
      mbps: proposal.needsSimulation ? null : mbpsOf(stream, proposal.loads[stream.index]),
      requestsPerSecond: request.rates[stream.index],
      cachedSeconds: held.get(stream.index)?.seconds ?? 0,
    };
  });
}

function radioPlan(
  { request, limits }: Planning,
  proposal: Proposal,
  carrier: Carrier,
  channelsUsed: number,
): RadioPlan {
  const { streams, cells } = request;
  const { layouts, airtimeBinds, needsSimulation, loadsOnAir: loads = proposal.loads } = proposal;
  const fastest = streams.reduce((most, stream) => Math.max(most, peakRateOf(stream)), 0);
  const planned = needsSimulation
    ? Math.min(limits.bitsPerSecond, limits.channels * fastest)
    : sumOf(streams, (stream) => {
        const { index, lengthSeconds } = stream;
        const layout = layouts[index];
        return layout ? peakRateOf(stream) * peakPace(layout, loopsOf(layout, lengthSeconds)) : 0;
      });
  const countBinds = needsSimulation
    ? planned < limits.bitsPerSecond
    : channelsUsed >= limits.channels;
  const airBinds = airtimeBinds && !(needsSimulation && countBinds);
  const airtimePerMbps = {
    coverage: carrier.coverage,
    unicastAir: carrier.meanUnicastAirtime('covered') * BITS_PER_MEGABIT,
    anyUnicastAir: carrier.meanUnicastAirtime('all') * BITS_PER_MEGABIT,
  };
  return {
    subframes: carrier.settings.subframes,
    mcs: carrier.settings.mcs,
    capacityMbps: carrier.grossBitsPerSecond / BITS_PER_MEGABIT,
    usableMbps: limits.bitsPerSecond / BITS_PER_MEGABIT,
    plannedMbps: planned / BITS_PER_MEGABIT,
    spareMbps: (limits.bitsPerSecond - planned) / BITS_PER_MEGABIT,
    binds: airBinds ? (countBinds ? 'both' : 'airtime') : countBinds ? 'count' : 'neither',
    breakEvenAudience: carrier.breakEvenAudience(cells),
    coverage: carrier.coverage,
    pmchs: pmchsFor(channelsUsed),
    unicastAirtime:
      sumOf(streams, (stream) =>
        unicastAirCost(request, stream, loads[stream.index], airtimePerMbps),
      ) / cells,
    unicastAirtimeLimit: carrier.unicastAirtimeLimit,
    plainUnicastAirtime:
      (sumOf(streams, (stream) => plainMbpsOf(request, stream)) * airtimePerMbps.anyUnicastAir) /
      cells,
  };
}

export function summarize(
  planning: Planning,
  proposal: Proposal,
  contents: Contents | null,
  { cacheSaving, ...expected }: Forecast,
  solver: SolverReport | undefined,
): PlanSummary {
  const { request, prices, limits } = planning;
  const { streams, rates, settings } = request;
  const videos = videoPlans(planning, proposal, contents);
  const channelsUsed = proposal.needsSimulation
    ? limits.channels
    : sumOf(videos, ({ channels }) => channels);
  const carrier = carrierOf(request);
  const radio = carrier && radioPlan(planning, proposal, carrier, channelsUsed);
  const notes = [...(proposal.notes ?? []), ...notesOnCaches(request), ...notesOnSolver(solver)];
  if (!contents) notes.push('The caches fill on demand, so the cost needs a simulation.');
  const capacityBytes = cacheCapacity(request).totalBytes;
  const unicastMbps = sumOf(streams, (stream) => plainMbpsOf(request, stream));
  const unicastCost = unicastMbps * (prices.origin + prices.anyUnicastAir);
  const isPredicted = contents !== null && !proposal.needsSimulation;
  return {
    scheme: settings.delivery.scheme,
    ...(isPredicted ? expected : { cost: null, originMbps: null, cacheMbps: null }),
    lowerBound: lowerBound(streams, rates, boundPrices(request), capacityBytes, request.watching),
    unicastCost,
    savings: isPredicted ? savingsOf(unicastCost, expected.cost, cacheSaving) : null,
    channelsUsed,
    channelCap: limits.channels,
    cache: {
      capacityBytes,
      filledBytes: sumOf(
        contents ?? [],
        ({ caches, parts }) =>
          caches.length * sumOf(parts, (part) => bytesOf(part, part.to - part.from)),
      ),
    },
    ...(radio && { radio }),
    ...(solver && { solver }),
    notes,
    videos,
  };
}
