import type { ActiveFault, Reception, Refusal } from '@cellcast/area';
import { isInputError } from '@cellcast/kit';
import { type Answer, json, NO_CONTENT, problem } from '../../core/answer';
import { eventOf, type EventType } from '../../store/bus/event-hub';
import type { Action, Command, Form } from '../../store/jobs/commands';
import { UNCONFIRMED } from '../../store/jobs/dispatcher';
import { LIMITS } from '../../core/limits';
import type { AreaRecord } from '../../store/registry/network';
import type { AreaFeed } from './area-feed';
import type { AreaState } from './area-state';
import type { OwnerContext } from './context';
import type { Journal } from './journal';
import { receptionAnswer, ReceptionText } from './reception-text';

function refused({ reason, message, blocked }: Refusal): Answer {
  return problem(reason, message, blocked ? { blocked } : undefined);
}

/** Carries out what viewers and operators do, at one instant, and words the answers. */
export class Actions {
  private admitted = 0;
  private readonly text: ReceptionText;
  private readonly room: number;

  constructor(
    private readonly record: AreaRecord,
    private readonly state: AreaState,
    private readonly journal: Journal,
    private readonly context: OwnerContext,
    private readonly at: number,
    private readonly feed?: AreaFeed,
  ) {
    this.text = new ReceptionText(record.id, context.time.wallMs(), feed);
    this.room = context.config.maxViewers - context.viewers();
  }

  run(command: Command & Action): Answer[] {
    switch (command.op) {
      case 'view':
        return this.view(command);
      case 'move':
        return [this.move(command)];
      case 'fault':
        return [this.injectFault(command)];
      case 'mend':
        return [this.clearFault(command)];
      default:
        return [this.control(command)];
    }
  }

  /** The answers to a command that an earlier delivery of its job carried out. */
  recall(command: Command & Action): Answer[] {
    if (command.op !== 'view') return [UNCONFIRMED];
    return command.requests.map(({ id }) => this.admission(id, command));
  }

  private view(command: Command & { op: 'view' }): Answer[] {
    const { requests, minimal, listed } = command;
    const { config, metrics, events } = this.context;
    if (this.admitted + requests.length > this.room) {
      metrics.rejected.inc({ reason: 'viewer-limit' }, requests.length);
      const detail = `this process holds at most ${config.maxViewers} viewers; try again later, or raise --max-viewers`;
      return [problem('viewer-limit', detail)];
    }
    const heard = events.wants('request');
    const answers: Answer[] = [];
    this.journal.apply({ op: 'view', at: this.at, requests }, ({ id, video }, refusal) => {
      if (refusal) {
        this.announce('refusal', { video, code: refusal.reason, blocked: refusal.blocked });
        answers.push(refused(refusal));
        return;
      }
      this.admitted++;
      answers.push(
        minimal
          ? { status: 201, body: this.text.brief(id, video, this.at, listed) }
          : this.admission(id, command),
      );
      if (heard) this.announce('request', { ...this.state.area.viewer(id) });
    });
    return answers;
  }

  private admission(id: string, { minimal, listed }: Form): Answer {
    const viewer = this.state.area.viewer(id);
    if (!viewer) return UNCONFIRMED;
    const body = minimal
      ? this.text.brief(id, viewer.video, viewer.at, listed)
      : this.text.whole(viewer, listed);
    return { status: 201, body };
  }

  private control(command: Action & { op: 'leave' | 'pause' | 'resume' }): Answer {
    const { op, id } = command;
    const position = command.op === 'resume' ? command.position : undefined;
    const refusal = this.journal.apply({ op, id, position, at: this.at }) as Refusal | undefined;
    if (refusal) return refused(refusal);
    this.announce(op, { id, position });
    return this.receptionOf(id);
  }

  private move({ id, to }: Action & { op: 'move' }): Answer {
    const refusal = this.journal.apply({ op: 'move', id, to, at: this.at }) as Refusal | undefined;
    if (refusal?.blocked)
      return refused({ ...refusal, message: `the viewer was dropped: ${refusal.message}` });
    if (refusal) return refused(refusal);
    const { cell, linkMbps } = this.state.area.viewer(id) as Reception;
    this.announce('move', { id, cell, linkMbps });
    return this.receptionOf(id);
  }

  /** One who has left, or sought to the very end, has none. */
  private receptionOf(id: string): Answer {
    const viewer = this.state.area.viewer(id);
    return viewer
      ? receptionAnswer(this.record.id, viewer, this.at, this.context, this.feed)
      : NO_CONTENT;
  }

  private injectFault({ fault }: Action & { op: 'fault' }): Answer {
    if (this.state.area.faults().length >= LIMITS.activeFaults) {
      return problem(
        'limit-reached',
        `an area has at most ${LIMITS.activeFaults} faults at once; clear some first`,
      );
    }
    try {
      const active = this.journal.apply({ op: 'fault', fault, at: this.at }) as ActiveFault;
      this.announce('fault', active);
      return json(active, 201);
    } catch (error) {
      if (!isInputError(error)) throw error;
      return problem('invalid-input', error.message);
    }
  }

  private clearFault({ id }: Action & { op: 'mend' }): Answer {
    if (!this.journal.apply({ op: 'mend', id, at: this.at })) {
      return problem(
        'unknown-fault',
        `fault ${id} is not active; GET the area's faults to see those that are`,
      );
    }
    this.announce('mend', { id });
    return NO_CONTENT;
  }

  private announce(type: EventType, fields: object): void {
    if (this.context.events.wants(type)) {
      this.journal.announce(eventOf(type, this.record, { at: this.at, ...fields }));
    }
  }
}
