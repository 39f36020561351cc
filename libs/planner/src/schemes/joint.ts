import { sumOf } from '@cellcast/kit';
import { bytesOf, type Stream } from '@cellcast/video';
import { allocate, type Allocation } from '../allocation/allocation';
import { FAMILIES, type Family } from '../allocation/families';
import { fillOneCache, heldRanges, partsOf } from '../traffic/contents';
import { costWithOneCache, loadsOfLayouts } from '../traffic/forecast';
import { hmsc } from './channels-first';
import type { Planning, Proposal, Strategy } from './strategy';

const PATCH_SLICES = 8;
const SEARCH_STEPS = 11;
const CLOSE_ENOUGH = 0.01;

function proposalOf({ request, prices }: Planning, allocation: Allocation): Proposal {
  return {
    ...allocation,
    loads: loadsOfLayouts(request, allocation.layouts, prices, PATCH_SLICES),
  };
}

function propose(planning: Planning, spacePrice: (stream: Stream) => number): Proposal {
  const { request, prices, limits, current } = planning;
  // Long harmonic layouts are slow to weigh at every price; they compete in HMSC's own plan.
  const families: Family[] = [FAMILIES.hfm, { ...FAMILIES.hhm, loops: [0, 12] }, FAMILIES.hgm];
  const terms = {
    families,
    terminal: request.settings.terminal,
    watching: request.watching,
    prices,
    spacePrice,
    patchSlices: PATCH_SLICES,
    current,
  };
  return proposalOf(planning, allocate(request.streams, request.rates, terms, limits));
}

/** Searches for the price of cache space at which the layouts ask for just the space that there is. */
function withPricedCache(planning: Planning): Proposal {
  const { request, prices, cacheBytes } = planning;
  const saving = prices.origin - prices.cache;
  let high = saving * request.rates.reduce((most, rate) => Math.max(most, rate), 0);
  let low = high * 1e-6;
  let best: { proposal: Proposal; cost: number } | undefined;
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const price = Math.sqrt(low * high);
    const proposal = propose(planning, () => price);
    const cost = costWithOneCache(request, proposal.loads, cacheBytes, prices);
    if (!best || cost < best.cost) best = { proposal, cost };
    const wantedBytes = sumOf(partsOf(proposal.loads), ({ stream, from, to, sendsPerSecond }) =>
      saving * sendsPerSecond > price ? bytesOf(request.streams[stream], to - from) : 0,
    );
    if (Math.abs(wantedBytes - cacheBytes) < CLOSE_ENOUGH * cacheBytes) break;
    if (wantedBytes > cacheBytes) low = price;
    else high = price;
  }
  return (best as { proposal: Proposal }).proposal;
}

/** A HOT cache does not depend on the layouts: what it holds whole needs no channel. */
function withHotCache(planning: Planning): Proposal {
  const held = heldRanges([
    { caches: [], parts: fillOneCache(planning.request, [], planning.cacheBytes) },
  ]);
  return propose(planning, ({ index, lengthSeconds }) =>
    held.get(index)?.seconds === lengthSeconds ? 0 : Infinity,
  );
}

/** Channels and cache together, with freely cut loops. HMSC's own plan competes, so this is never worse. */
export const joint: Strategy = (planning) => {
  const { request, prices, cacheBytes } = planning;
  const rivals = hmsc(planning).map((proposal) => proposalOf(planning, proposal));
  const cacheHelps =
    cacheBytes > 0 && prices.cache < prices.origin && request.rates.some((rate) => rate > 0);
  if (!cacheHelps) return [propose(planning, () => Infinity), ...rivals];
  const isHot = request.settings.cache.policy === 'hot' && !request.tiers;
  return [isHot ? withHotCache(planning) : withPricedCache(planning), ...rivals];
};
