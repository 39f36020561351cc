import type { Fault, PlanChanges, ViewRequest, Whereabouts } from '@cellcast/area';
import type { CacheSettings, DeliverySettings } from '@cellcast/planner';
import type { KeyRecord, QueuedJob } from '../backend/backend';
import type { PageRequest } from '../../core/paging';

export interface SettingChanges {
  delivery?: Partial<Pick<DeliverySettings, 'scheme' | 'channels' | 'hysteresis'>> & {
    replan?: number | null;
  };
  cache?: Partial<CacheSettings>;
  radio?: PlanChanges['radio'];
}

/** The commands that are journalled as they are. */
export type Action =
  | { op: 'view'; requests: ViewRequest[] }
  | { op: 'leave' | 'pause'; id: string }
  | { op: 'resume'; id: string; position?: number }
  | { op: 'move'; id: string; to: Whereabouts }
  | { op: 'fault'; fault: Fault }
  | { op: 'mend'; id: number };

export type Query =
  | { op: 'status' | 'sessions' }
  | { op: 'copy'; id: string; channels: number[]; port: number }
  | { op: 'viewer'; id: string }
  | { op: 'plan' | 'channels' | 'cache' | 'faults'; page: PageRequest }
  | { op: 'history'; since: number }
  | { op: 'timeline'; video: string; window?: number };

export interface PlanCommand {
  op: 'replan' | 'preview';
  changes: SettingChanges;
}

export type Idempotency = Omit<KeyRecord, 'answers'>;

/** How to word an admission: without its reception, and as an item of a batch's results. */
export interface Form {
  minimal?: boolean;
  listed?: boolean;
}

/** A view gets an answer for each of its requests, and any other command gets one. */
// `once` is the idempotency key, and `mend` clears a fault. Jobs and journals hold both names, so they stay.
export type Command = (Action | Query | PlanCommand) & Form & { once?: Idempotency };

export interface AreaJob extends QueuedJob {
  /** The process that waits for the answers. */
  replyTo: string;
  /** The revision of the registry that the sender had seen. */
  revision: number;
  /** Planning comes alone, as it takes long. */
  commands: Command[];
}

const ACTIONS = new Set<string>(['view', 'leave', 'pause', 'resume', 'move', 'fault', 'mend']);

export function isAction(command: Command): command is Command & Action {
  return ACTIONS.has(command.op);
}

export function isPlanning(command: Command): command is Command & PlanCommand {
  return command.op === 'replan' || command.op === 'preview';
}

export function sizeOf(command: Command): number {
  return command.op === 'view' ? command.requests.length : 1;
}
