import type { ActiveFault, Area, Refusal, ViewRequest } from '@cellcast/area';
import type { Plan } from '@cellcast/planner';
import type { Video } from '@cellcast/video';
import type { Action } from '../../store/jobs/commands';

/** What a journal holds. An area is deterministic, so these and their times restore it. */
export type Change = { at: number } & (
  | Action
  | { op: 'adopt'; plan: Plan; catalogRevision: number }
  | { op: 'catalog'; revision: number; put: { video: Video; rate: number }[]; remove: string[] }
);

export type ChangeResult = Refusal | ActiveFault | boolean | undefined;

/** The one way in which an area is changed, live and in replay. */
export function applyChange(
  area: Area,
  change: Change,
  onView?: (request: ViewRequest, refusal: Refusal | undefined) => void,
): ChangeResult {
  const { at } = change;
  switch (change.op) {
    case 'view':
      for (const request of change.requests) {
        const refusal = area.request(request, at);
        onView?.(request, refusal);
      }
      return undefined;
    case 'leave':
      return area.leave(change.id, at);
    case 'pause':
      return area.pause(change.id, at);
    case 'resume':
      return area.resume(change.id, at, change.position);
    case 'move':
      return area.move(change.id, at, change.to);
    case 'fault':
      return area.fault(change.fault, at);
    case 'mend':
      return area.clearFault(change.id, at);
    case 'adopt':
      area.adopt(change.plan, at);
      return undefined;
    case 'catalog':
      for (const id of change.remove) area.removeVideo(id, at);
      for (const { video, rate } of change.put) area.putVideo(video, rate, at);
      return undefined;
  }
}
