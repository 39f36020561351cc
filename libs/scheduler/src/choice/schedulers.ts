import { PartTable } from '@cellcast/kit';
import { BookedScheduler } from '../booked/booked';
import type { SchedulerContext } from '../cell/context';
import { HybridScheduler } from '../hybrid/hybrid';
import { PooledScheduler } from '../pooled/pooled';
import type { Scheduler } from '../scheduler';

/** The one that also serves plain unicast. */
export const PLAIN_SCHEDULER = 'hybrid';
export type PlainScheduler = Scheduler & Pick<HybridScheduler, 'open'>;

/** A plan names one of these. Those that are due at one instant act in this order. */
export const SCHEDULERS = new PartTable<(context: SchedulerContext) => Scheduler>(
  'delivery.scheme',
  {
    hybrid: (context) => new HybridScheduler(context),
    booked: (context) => new BookedScheduler(context),
    pooled: (context) => new PooledScheduler(context),
  },
);
