import { Inject, Injectable } from '@nestjs/common';
import { defer, filter, finalize, map, type Observable, Subject } from 'rxjs';
import type { Bus } from '../backend/backend';
import { StoreError } from '../backend/store-errors';
import { LOGGER, PROCESS_NAME } from '../../core/core.module';
import type { Logger } from '../../core/log';
import type { RegistryChange } from '../registry/registry';

export const EVENT_TYPES = [
  'status',
  'request',
  'refusal',
  'leave',
  'pause',
  'resume',
  'move',
  'drop',
  'plan',
  'fault',
  'mend',
  'video',
  'area',
  'burst',
] as const;
export type EventType = (typeof EVENT_TYPES)[number];

export interface ControllerEvent {
  type: EventType;
  /** The area's key; empty where the event concerns all areas. */
  area: string;
  /** JSON text. */
  data: string;
}

/** Events that may have been missed: of these types, or any, and in the area with this key, or any. */
export interface EventGap {
  reason: string;
  area?: string;
  types?: readonly EventType[];
}

const REMIND_MS = 1000;
/** Counted in an owner's own reminders, so that its stall makes it forget no listener. */
const INTEREST_REMINDERS = 6;
const LONGEST_SILENCE_MS = 4000;

export function eventOf(
  type: EventType,
  area: { key: string; id: string } | undefined,
  fields: object,
): ControllerEvent {
  return { type, area: area?.key ?? '', data: JSON.stringify({ type, area: area?.id, ...fields }) };
}

/**
 * Brings events from every owner to every process's listeners. Processes say which types they
 * have listeners for, so that events which nobody hears are never made.
 */
@Injectable()
export class EventHub {
  readonly closed = new Subject<void>();
  private readonly events = new Subject<ControllerEvent[]>();
  private readonly gaps = new Subject<EventGap>();
  private readonly listeners = new Set<readonly EventType[]>();
  /** By type, the reminders until nobody is taken to listen. */
  private readonly interest = new Map<string, number>();
  /** Types that were not made since the bus was attached. */
  private readonly skipped = new Set<EventType>();
  private readonly reminder = setInterval(() => this.remind(), REMIND_MS).unref();
  private remindedMs = performance.now();
  private bus?: Bus;

  constructor(
    @Inject(LOGGER) private readonly log: Logger,
    @Inject(PROCESS_NAME) private readonly name: string,
  ) {}

  get listenerCount(): number {
    return this.listeners.size;
  }

  /** A process that can have no listeners is spared the events. */
  async attach(bus: Bus, mayListen: boolean): Promise<void> {
    await bus.subscribe('interest', (types) => this.noteInterest(types.split(' ')));
    await bus.subscribe(`interest:${this.name}`, (types) => this.catchUp(types.split(' ')));
    if (mayListen) {
      await bus.subscribe('events', (message) => {
        if (this.events.observed) this.events.next(message.split('\n').map(decode));
      });
      await bus.subscribe('gaps', (gap) => this.gaps.next(JSON.parse(gap)));
      await bus.subscribe('newcomers', (name) => void this.announce(`interest:${name}`));
    }
    this.bus = bus;
    this.skipped.clear();
    await bus.publish('newcomers', this.name);
  }

  wants(type: EventType): boolean {
    if (this.interest.has(type)) return true;
    this.skipped.add(type);
    return false;
  }

  publish(events: ControllerEvent[]): void {
    if (events.length === 0) return;
    const lines = events.map(({ type, area, data }) => `${type} ${area} ${data}`);
    void this.send('events', lines.join('\n'));
  }

  /** Each process reads the registry's edits itself, so none is missed when the editor dies. */
  showChange(made: RegistryChange): void {
    if (made.of === 'unknown')
      return this.showGap({ reason: 'many edits came at once', types: ['video', 'area'] });
    const [area, id] = made.of === 'area' ? [made.area, made.area.id] : [undefined, made.id];
    this.events.next([eventOf(made.of, area, { id, change: made.change })]);
  }

  /** To every process's listeners. */
  publishGap(gap: EventGap): void {
    void this.send('gaps', JSON.stringify(gap));
  }

  /** To this process's listeners. */
  showGap(gap: EventGap): void {
    this.gaps.next(gap);
  }

  gapsIn(types: readonly EventType[], area?: string): Observable<EventGap> {
    return this.gaps.pipe(
      filter((gap) => gap.types?.some((type) => types.includes(type)) ?? true),
      filter((gap) => area === undefined || (gap.area ?? area) === area),
    );
  }

  /** Events in the groups in which they were published. Subscribe, then `announce`. */
  stream(types: readonly EventType[], area?: string): Observable<ControllerEvent[]> {
    const matches = (event: ControllerEvent): boolean =>
      types.includes(event.type) &&
      (area === undefined || event.area === '' || event.area === area);
    return defer(() => {
      const listener = [...types];
      this.listeners.add(listener);
      return this.events.pipe(
        map((events) => events.filter(matches)),
        filter((events) => events.length > 0),
        finalize(() => this.listeners.delete(listener)),
      );
    });
  }

  async announce(channel = 'interest'): Promise<void> {
    const types = [...new Set([...this.listeners].flat())];
    if (types.length === 0) return;
    this.noteInterest(types);
    await this.send(channel, types.join(' '));
  }

  close(): void {
    clearInterval(this.reminder);
    this.events.complete();
    this.closed.next();
  }

  private async send(channel: string, message: string): Promise<void> {
    await this.bus?.publish(channel, message).catch((error: Error) => {
      // That is logged as an outage, and the listeners learn of it when the areas open again.
      if (!(error instanceof StoreError)) this.log.error({ err: error }, 'an event was not sent');
    });
  }

  private remind(): void {
    if (performance.now() - this.remindedMs > LONGEST_SILENCE_MS)
      this.showGap({ reason: 'this process stalled' });
    this.remindedMs = performance.now();
    for (const [type, left] of this.interest) {
      if (left > 1) this.interest.set(type, left - 1);
      else this.interest.delete(type);
    }
    void this.announce();
  }

  private noteInterest(types: string[]): void {
    for (const type of types) this.interest.set(type, INTEREST_REMINDERS);
  }

  /** Hears of listeners who were there before this process was. */
  private catchUp(wanted: string[]): void {
    this.noteInterest(wanted);
    const types = [...this.skipped].filter((type) => wanted.includes(type));
    if (types.length > 0) this.publishGap({ reason: 'a new worker began', types });
  }
}

function decode(line: string): ControllerEvent {
  const [type, area] = line.split(' ', 2);
  return { type: type as EventType, area, data: line.slice(type.length + area.length + 2) };
}
