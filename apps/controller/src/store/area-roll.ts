import type { Membership } from './backend/backend';

/** An area changes hands in less than this, while its requests wait. */
const HANDOVER_MS = 1500;

/**
 * Judges from the heartbeats whether the API can serve. One area's trouble is that area's own, or
 * it would take every API process out of its load balancer at once.
 */
export class AreaRoll {
  /** Undefined while it can. */
  lack?: string = 'an area has no owner yet';
  private hasBegun = false;
  private servedMs = 0;

  update(areas: { key: string }[], { phases }: Membership): void {
    const all = areas.map(({ key }) => phases.get(key));
    if (all.includes('open')) this.servedMs = performance.now();
    this.hasBegun ||= all.every((phase) => phase === 'open' || phase === 'failed');
    if (all.every((phase) => phase === 'failed')) this.lack = 'no area can be opened; see the log';
    else if (this.hasBegun && performance.now() - this.servedMs < HANDOVER_MS)
      this.lack = undefined;
    else if (all.includes('opening')) this.lack = 'areas are being opened';
    else this.lack = 'an area has no owner yet';
  }
}
