import { Area, type AreaSetup } from '@cellcast/area';
import type { AreaRecord } from '../../store/registry/network';

/** The area as it stands, under other settings and with its viewers still, for a short simulation. */
export function trialOf({ setup }: AreaRecord, area: Area, settings: Area['settings']): AreaSetup {
  const videos = area.videos();
  return {
    ...setup,
    settings,
    moving: undefined,
    videos: videos.map(({ video }) => video),
    rates: videos.map(({ requestsPerSecond }) => requestsPerSecond),
    watching: area.planRequest().watching,
  };
}
