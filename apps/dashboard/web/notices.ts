import type { AreaStatusDocument, FaultDocument, StatusDocument } from '@cellcast/wire';
import { byId, element, setContent, setText } from './common/dom';

const STATES = { live: 'Live', disconnected: 'Disconnected', token: 'Token needed' };

export function showState(state: keyof typeof STATES): void {
  document.body.dataset.state = state;
  setText('connection', STATES[state]);
}

/** The one line above the panels; nothing hides it. */
export function notify(trouble: boolean, ...parts: (string | Node)[]): void {
  const notice = byId('notice');
  notice.hidden = parts.length === 0;
  notice.classList.toggle('trouble', trouble);
  setContent(notice, ...parts);
}

function faultText({ cache, cell, channels }: FaultDocument): string {
  if (cache !== undefined) return `cache ${cache} is lost`;
  return cell !== undefined ? `cell ${cell} is down` : `the cap is cut to ${channels}`;
}

export function showNotice(
  { unavailable, failed }: StatusDocument,
  area: AreaStatusDocument | undefined,
): void {
  if (failed.length > 0) {
    notify(true, `Area ${failed[0].id} cannot be opened: ${failed[0].detail}.`);
  } else if (unavailable.length > 0) {
    notify(true, `No worker is serving ${unavailable.join(', ')}. Trying again every second.`);
  } else if (!area) notify(false, 'There is no area yet. Add one with POST /v1/areas.');
  else if (area.faults.length > 0) notify(true, `Fault: ${area.faults.map(faultText).join('; ')}.`);
  else if (area.requests + area.blocked === 0) {
    const command = element('code', '', `cellcast load ${location.origin} --duration 10m`);
    notify(false, 'No viewer has asked for a video yet. To send some, run ', command);
  } else notify(false);
}
