import { formatSeconds, formatSmallPercent } from '@cellcast/kit';
import type { RadioPlan } from '@cellcast/planner';
// Not through the library's index, which would put its schemas in the page.
import type { AreaStatusDocument, HistoryReading } from '@cellcast/wire';
import { adviceOnBlocking } from '../../../libs/radio/src/remedy';
import { byId, setText } from './common/dom';
import { count } from './common/format';

/** Shows the blocking since the `earlier` reading, or since the area began, and says whether there was any. */
export function showBlocking(
  area: AreaStatusDocument,
  earlier: HistoryReading | undefined,
  plan: RadioPlan | undefined,
): boolean {
  const since = (key: keyof NonNullable<HistoryReading['totals']>): number =>
    area[key] - (earlier?.totals?.[key] ?? 0);
  const blocked = since('blocked') - since('outOfCoverage');
  byId('blocking').hidden = blocked === 0;
  document.body.toggleAttribute('data-blocking', blocked > 0);
  if (blocked === 0) return false;

  const { radio } = area.settings;
  const offered = blocked + since('requests');
  const byMulticast = since('blockedByMulticast');
  const when = earlier?.totals ? `in the last ${formatSeconds(area.at - earlier.at)}` : 'so far';
  setText('blocked-share', `${formatSmallPercent(blocked / offered)} of requests blocked`);
  setText(
    'blocked-detail',
    `${count(blocked)} of ${count(offered, 'request')} in coverage ${when} found their cell full or down. ` +
      'The costs and savings below leave them out.',
  );
  setText(
    'blocked-remedy',
    radio && (byMulticast > 0 || area.cells.every(({ up }) => up))
      ? adviceOnBlocking(radio, byMulticast / blocked, plan).replaceAll('`', '')
      : '',
  );
  return true;
}
