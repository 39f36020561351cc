import { Injectable } from '@nestjs/common';
import { defer, filter, finalize, map, type Observable, Subject } from 'rxjs';
import type { Bus } from '../backend/backend';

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

const REMIND_MS = 1000;
const INTEREST_MS = 5000;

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
  private readonly listeners = new Set<readonly EventType[]>();
  private readonly wantedUntil = new Map<string, number>();
  private readonly reminder = setInterval(() => void this.announce(), REMIND_MS).unref();
  private bus?: Bus;

  get listenerCount(): number {
    return this.listeners.size;
  }

  /** A process that can have no listeners is spared the events. */
  async attach(bus: Bus, mayListen: boolean): Promise<void> {
    await bus.subscribe('interest', (types) => this.noteInterest(types.split(' ')));
    if (mayListen) {
      await bus.subscribe('events', (message) => {
        if (this.events.observed) this.events.next(message.split('\n').map(decode));
      });
    }
    this.bus = bus;
    await this.announce();
  }

  wants(type: EventType): boolean {
    const until = this.wantedUntil.get(type);
    return until !== undefined && until > performance.now();
  }

  publish(events: ControllerEvent[]): void {
    if (events.length === 0) return;
    const lines = events.map(({ type, area, data }) => `${type} ${area} ${data}`);
    this.bus?.publish('events', lines.join('\n')).catch(() => undefined);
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

  async announce(): Promise<void> {
    const types = [...new Set([...this.listeners].flat())];
    if (types.length === 0) return;
    this.noteInterest(types);
    await this.bus?.publish('interest', types.join(' ')).catch(() => undefined);
  }

  close(): void {
    clearInterval(this.reminder);
    this.events.complete();
    this.closed.next();
  }

  private noteInterest(types: string[]): void {
    for (const type of types) this.wantedUntil.set(type, performance.now() + INTEREST_MS);
  }
}

function decode(line: string): ControllerEvent {
  const [type, area] = line.split(' ', 2);
  return { type: type as EventType, area, data: line.slice(type.length + area.length + 2) };
}
