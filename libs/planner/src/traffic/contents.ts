import {
  type Contents,
  fillByDensity,
  type LoadedPart,
  planForTiers,
  RangeSet,
  SINGLE_CACHE,
  type SizedPart,
  type Solver,
  type TierPlan,
  wholePart,
} from '@cellcast/cache';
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

/** Figure 6 of HMSC, or its HOT baseline: whole videos, the most played first. */
export function fillOneCache(
  request: PlanRequest,
  loads: StreamLoads,
  capacityBytes: number,
): SizedPart[] {
  if (capacityBytes === 0) return [];
  const { streams, rates, settings, tiers } = request;
  const parts =
    settings.cache.policy === 'hot' && !tiers
      ? streams.map((stream) => wholePart(stream, rates[stream.index], request.watching))
      : partsOf(loads);
  return fillByDensity(favourHeld(parts, request), streams, capacityBytes);
}

/** What the caches should hold; undefined where they fill on demand. */
export async function planContents(
  request: PlanRequest,
  loads: StreamLoads,
  capacityBytes: number,
  solver: Solver | undefined,
): Promise<TierPlan | undefined> {
  const { tiers, streams, rates, watching, seed } = request;
  if (!tiers)
    return {
      contents: [{ caches: [SINGLE_CACHE], parts: fillOneCache(request, loads, capacityBytes) }],
    };
  const parts = favourHeld(partsOf(loads), request);
  const demand = {
    streams,
    rates,
    watching,
    parts,
    catalogBytes: tiers.catalogBytes,
    seed,
    solver,
  };
  return planForTiers(tiers.setup, demand);
}
