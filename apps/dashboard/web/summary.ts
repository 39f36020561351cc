import type { AreaStatusDocument } from '@cellcast/wire';
import { byId, setText } from './common/dom';
import { count, figure, percent, schemeTitle } from './common/format';

export function showSummary(area: AreaStatusDocument, isBlocking: boolean): void {
  const { cost, unicastCost, savings, predictedCost, settings } = area;
  const hasViewers = unicastCost > 0;
  const saved = hasViewers ? 1 - cost / unicastCost : 0;
  const saving = `${percent(Math.abs(saved))} ${saved < 0 ? 'above' : 'below'} plain unicast${isBlocking ? ', for admitted viewers only' : ''}`;
  const parts = `Multicast saves ${percent(savings.multicast / unicastCost)}, and caches ${percent(savings.cache / unicastCost)}`;
  setText('cost', figure(cost));
  setText('saving', hasViewers ? saving : '');
  byId('saving').className = saved < 0 ? 'bad' : isBlocking ? 'hint' : 'good';
  setText('saving-parts', hasViewers ? parts : '');
  const { origin, cache, airtime } = settings.cost;
  setText(
    'cost-unit',
    area.tiered || airtime > 0
      ? `In units where 1 Mbit/s from the origin costs ${origin}`
      : `1 Mbit/s costs ${origin} from the origin and ${cache} from the cache`,
  );
  setText('unicast-cost', figure(unicastCost));
  setText('unicast-hint', `For the same ${count(area.viewers, 'viewer')}`);
  setText('planned-cost', figure(predictedCost));
  const scheme = schemeTitle(settings.delivery.scheme);
  setText(
    'plan-hint',
    predictedCost === null
      ? `${scheme}; no formula gives its cost`
      : `${scheme}, up to ${count(area.channelCap, 'channel')}`,
  );
  setText('lower-bound', figure(area.lowerBound));
}
