import {
  type Contents,
  fillByDensity,
  type LoadedPart,
  planForTiers,
  RangeSet,
  type SizedPart,
  type Solver,
  type TierPlan,
  wholePart,
} from '@cellcast/cache';
import { capacitiesFor, tierSetupOf } from '../request/caches';
import type { PlanRequest } from '../request/plan';
import type { Load } from './traffic';

/** By stream index. */
export type StreamLoads = Load[][];

export function partsOf(loads: StreamLoads): LoadedPart[] {
  return loads.flatMap((ofStream, stream) =>
    ofStream.map(({ from, to, unicast, multicast }) => ({
      stream,
      from,
      to,
      sendsPerSecond: unicast + multicast,
    })),
  );
}

/** For each stream, the positions that some cache holds. */
export function heldRanges(contents: Contents | null): Map<number, RangeSet> {
  const held = new Map<number, RangeSet>();
  for (const { stream, from, to } of (contents ?? []).flatMap(({ parts }) => parts)) {
    if (!held.has(stream)) held.set(stream, new RangeSet());
    held.get(stream)?.add(from, to);
  }
  return held;
}

/** A part costs one send to fetch, so to displace another it must gain that much while the rates last. */
function favourHeld(parts: LoadedPart[], { current, settings }: PlanRequest): LoadedPart[] {
  if (!current) return parts;
  const held = heldRanges(current.contents);
  const fetchPerSecond = 1 / settings.delivery.memory;
  return parts.flatMap((part) => {
    const ranges = held.get(part.stream) ?? new RangeSet();
    const pieces: LoadedPart[] = [];
    for (let from = part.from, to: number; from < part.to; from = to) {
      to = Math.min(part.to, ranges.until(from));
      const sendsPerSecond = part.sendsPerSecond - (ranges.covers(from) ? 0 : fetchPerSecond);
      pieces.push({ stream: part.stream, from, to, sendsPerSecond });
    }
    return pieces;
  });
}

/** What competes for the space: figure 6 of HMSC, or under its HOT baseline whole videos. */
function candidates(request: PlanRequest, loads: StreamLoads): LoadedPart[] {
  const { streams, rates, settings, tiers } = request;
  const parts =
    settings.cache.policy === 'hot' && !tiers
      ? streams.map((stream) => wholePart(stream, rates[stream.index], request.watching))
      : partsOf(loads);
  return favourHeld(parts, request);
}

/** What one cache of this size would hold. */
export function fillOneCache(
  request: PlanRequest,
  loads: StreamLoads,
  capacityBytes: number,
): SizedPart[] {
  if (capacityBytes === 0) return [];
  return fillByDensity(candidates(request, loads), request.streams, capacityBytes);
}

/** What the caches should hold; undefined where they fill on demand. */
export function planContents(
  request: PlanRequest,
  loads: StreamLoads,
  solver: Solver | undefined,
): Promise<TierPlan | undefined> {
  const { tiers, streams, rates, watching, seed } = request;
  const parts = candidates(request, loads);
  const catalogBytes = tiers?.catalogBytes ?? 0;
  const demand = { streams, rates, watching, parts, catalogBytes, seed, solver };
  return planForTiers(tierSetupOf(request), demand, capacitiesFor(request));
}
