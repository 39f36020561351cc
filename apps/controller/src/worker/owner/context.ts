import type { Scenario } from '@cellcast/scenario';
import type { Backend } from '../../store/backend/backend';
import type { Config } from '../../core/config';
import type { EventHub } from '../../store/bus/event-hub';
import type { Replies } from '../../store/jobs/replies';
import type { Logger } from '../../core/log';
import type { ProcessMetrics } from '../../core/process-metrics';
import type { TimeSource } from '../../core/time';
import type { NetworkRegistry } from '../../store/registry/registry';
import type { PlanPool } from '../planning/plan-pool';
import type { SendingService } from '../sending/sending.service';
import type { Pacer } from './pacer';

/** What lasts as long as the process. */
export interface Services {
  /** Names this process among those that share a store. Older names sort first. */
  name: string;
  config: Config;
  /** The scenario that this process was given, which drives the demo. */
  scenario: Scenario;
  time: TimeSource;
  log: Logger;
  metrics: ProcessMetrics;
  events: EventHub;
  plans: PlanPool;
  packets: Pick<SendingService, 'sending'>;
}

/** What an area's owner works with, for as long as one connection to the store lasts. */
export interface OwnerContext extends Services {
  backend: Backend;
  registry: NetworkRegistry;
  replies: Replies;
  pacer: Pacer;
  /** Viewers in all of this process's areas. */
  viewers(): number;
  /** False once they may have run out. */
  holdsLeases(): boolean;
  /** Lengthens the leases ahead of work on this many rows that will block the event loop. */
  holdLeases(rows: number): Promise<void>;
}
