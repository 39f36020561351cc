import { allocate } from '../allocation/allocation';
import { FAMILIES, type Family } from '../allocation/families';
import { loadsOfLayouts } from '../traffic/forecast';
import type { Planning, Proposal, Strategy } from './strategy';

/** The paper's order of work: channels as if there were no cache, and the cache afterwards. */
export function channelsFirst(
  { request, prices, limits, current }: Planning,
  families: Family[],
): Proposal {
  const { streams, rates, settings, watching } = request;
  const terms = {
    families,
    terminal: settings.terminal,
    watching,
    prices,
    spacePrice: () => Infinity,
    patchSlices: 1,
    current,
  };
  const allocation = allocate(streams, rates, terms, limits);
  return { ...allocation, loads: loadsOfLayouts(request, allocation.layouts, prices, 1) };
}

export const uni: Strategy = (planning) => [channelsFirst(planning, [])];

/** A fixed baseline: its channels and its cache are for whole viewings, whatever the viewers do. */
function baseline(family: Family): Strategy {
  return (planning) => {
    const { request, prices } = planning;
    const proposal = channelsFirst({ ...planning, request: { ...request, watching: undefined } }, [
      family,
    ]);
    if (!request.watching) return [proposal];
    return [
      {
        ...proposal,
        loads: loadsOfLayouts(request, proposal.layouts, prices, 1),
        wholeLoads: proposal.loads,
      },
    ];
  };
}

export const fb = baseline(FAMILIES.fb);
export const hb = baseline(FAMILIES.hb);

export const hmsc: Strategy = (planning) => {
  const { settings, watching } = planning.request;
  const { only } = settings.delivery;
  // HFM comes first, so it gives its name to the layouts that the two share.
  const paper = channelsFirst(planning, only ? [FAMILIES[only]] : [FAMILIES.hfm, FAMILIES.hhm]);
  // Channels send ahead what leavers never play, and a cache of the openings may do better alone.
  return watching ? [paper, ...uni(planning)] : [paper];
};
