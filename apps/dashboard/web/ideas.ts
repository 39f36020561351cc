import { formatBytes, formatShareSetting } from '@cellcast/kit';
import type { CacheSettings, SchemeName } from '@cellcast/planner';
import type { Size } from '@cellcast/units';
import type { AreaStatusDocument } from '@cellcast/wire';

/** What the page changes of an area's settings. */
export interface SettingsChange {
  delivery?: { scheme?: SchemeName; channels?: number };
  cache?: { policy?: CacheSettings['policy']; size?: string | number };
  radio?: { subframes: string | number; mcs: string | number };
}

export interface Idea {
  name: string;
  detail: string;
  change: SettingsChange;
}

const MOST_CHANNELS = 10_000;

/** Exact, since the form sends this text back. */
export function sizeText(size: Size): string {
  return 'share' in size
    ? formatShareSetting(size.share)
    : formatBytes(size.bytes, 15).replace(' ', '');
}

function moreCache({ policy, size }: AreaStatusDocument['settings']['cache']): Idea | undefined {
  if (policy === 'none' || Object.values(size)[0] === 0) {
    const change: SettingsChange = { cache: { policy: 'segment', size: '10%' } };
    return { name: 'Add a cache', detail: 'A tenth of the catalogue', change };
  }
  const twice =
    'share' in size ? { share: Math.min(1, 2 * size.share) } : { bytes: 2 * size.bytes };
  if (sizeText(twice) === sizeText(size)) return undefined;
  return {
    name: 'share' in size && size.share > 0.5 ? 'Cache everything' : 'Twice the cache',
    detail: `${sizeText(size)} → ${sizeText(twice)}`,
    change: { cache: { size: sizeText(twice) } },
  };
}

/** The changes that an operator asks about first. */
export function ideasFor({ settings: { delivery, cache }, tiered }: AreaStatusDocument): Idea[] {
  const { scheme, channels } = delivery;
  const ideas: (Idea | false | undefined)[] = [
    scheme !== 'uni' &&
      channels + 100 <= MOST_CHANNELS && {
        name: '100 more channels',
        detail: `${channels} → ${channels + 100}`,
        change: { delivery: { channels: channels + 100 } },
      },
    !tiered && moreCache(cache),
    scheme !== 'joint' && {
      name: 'Joint planning',
      detail: 'Channels and cache as one',
      change: { delivery: { scheme: 'joint' } },
    },
    scheme !== 'pooled' && {
      name: 'Pooled delivery',
      detail: 'All videos share all channels',
      change: { delivery: { scheme: 'pooled' } },
    },
  ];
  return ideas.filter((idea): idea is Idea => Boolean(idea));
}
