import { z } from 'zod';
import { InputError, quoted, sumOf } from '@cellcast/kit';
import { channelsOf, type Layout, plainLayout } from '@cellcast/scheduler';
import type { Stream } from '@cellcast/video';
import { FAMILIES, MAX_CHANNELS_PER_VIDEO } from './allocation/families';
import { pooled } from './schemes/pooled';
import type { Strategy } from './schemes/strategy';
import { loadsOfLayouts } from './traffic/forecast';

export interface SchemeInput {
  streams: readonly (Pick<Stream, 'video' | 'level' | 'lengthSeconds' | 'bitsPerSecond'> & {
    requestsPerSecond: number;
  })[];
  channels: number;
  /** What the carrier holds of multicast; Infinity without a radio. */
  bitsPerSecond: number;
}

export interface ChannelShare {
  layout: 'hfm' | 'hhm';
  staggeredChannels: number;
  loopChannels: number;
}

/** A plugin's scheme. It answers for each stream in turn; null is plain unicast. */
export type ChannelAllocator = (input: SchemeInput) => (ChannelShare | null)[];

const count = z.int().min(0).max(MAX_CHANNELS_PER_VIDEO);
const share = z
  .strictObject({ layout: z.enum(['hfm', 'hhm']), staggeredChannels: count, loopChannels: count })
  .refine(({ layout, loopChannels }) => loopChannels <= FAMILIES[layout].loops[1])
  .nullish();

export function pluggedScheme(name: string, allocate: ChannelAllocator): Strategy {
  const fault = (rule: string): InputError => new InputError(`the scheme "${name}": ${rule}`);
  return ({ request, prices, limits }) => {
    const { streams, rates } = request;
    // The answer goes by their order, so sorting them in place must fail.
    const rated = streams.map((stream) => ({ ...stream, requestsPerSecond: rates[stream.index] }));
    const shares = allocate({ streams: Object.freeze(rated), ...limits });
    if (!Array.isArray(shares) || shares.length !== streams.length)
      throw fault(`it must return a list of ${streams.length} entries, one for each stream`);
    const layouts = streams.map(({ index, video, lengthSeconds }): Layout | null => {
      const { success, data } = share.safeParse(shares[index]);
      if (!success) {
        throw fault(
          `${quoted(video)} got ${JSON.stringify(shares[index])}; give null, or a layout (hfm or hhm) with whole numbers of staggeredChannels and loopChannels (up to ${FAMILIES.hfm.loops[1]} loops for hfm, and else ${MAX_CHANNELS_PER_VIDEO})`,
        );
      }
      if (!data || data.staggeredChannels + data.loopChannels === 0) return null;
      const [cut] = FAMILIES[data.layout].cuts(lengthSeconds, data.loopChannels, 0);
      return { ...cut, staggeredChannels: data.staggeredChannels };
    });
    const used = sumOf(layouts, (layout) => (layout ? channelsOf(layout) : 0));
    if (used > limits.channels)
      throw fault(`it gives out ${used} channels, and there are ${limits.channels}`);
    return [{ layouts, airtimeBinds: false, loads: loadsOfLayouts(request, layouts, prices, 1) }];
  };
}

/** Nothing foresees what a plugin's scheduler sends, so the caches and the carrier are chosen as for `pooled`. */
export function schemeOfScheduler(name: string): Strategy {
  return (planning) => {
    const { request } = planning;
    const settings = { ...request.settings, terminal: {} };
    const [proposal] = pooled({ ...planning, request: { ...request, settings } });
    const layouts = request.streams.map((one) =>
      plainLayout(name.toUpperCase(), one.lengthSeconds),
    );
    const notes = [
      `The scheduler ${name} decides as viewers come, so its cost needs a simulation.`,
    ];
    return [{ ...proposal, layouts, scheduler: name, notes }];
  };
}
