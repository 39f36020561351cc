import { InputError, listed, quoted } from '@cellcast/kit';
import type { ActiveFault, Fault } from './messages';
import type { ScheduledFault } from './setup';

export interface FaultsSnapshot {
  active: ActiveFault[];
  upcoming: ScheduledFault[];
  /** How many have been injected. */
  struck: number;
}

function endOf({ at, duration = Infinity }: ActiveFault): number {
  return at + duration;
}

function someOf(names: readonly string[]): string {
  return names.length > 12
    ? `${names.slice(0, 8).join(', ')}, … or ${names.at(-1)}`
    : listed(names, 'or');
}

/** The faults in force and to come. They may overlap; a part works again when the last of them ends. */
export class Faults {
  active: ActiveFault[] = [];
  nextWakeAt = Infinity;
  private upcoming: ScheduledFault[];
  private injected = 0;

  constructor(
    scheduled: readonly ScheduledFault[],
    private readonly names: { area: string; cache: readonly string[]; cell: readonly string[] },
  ) {
    scheduled.forEach((fault) => this.check(fault));
    this.upcoming = [...scheduled].sort((a, b) => a.at - b.at);
    this.reschedule();
  }

  inject(fault: Fault, now: number): ActiveFault {
    this.check(fault);
    const active = { ...fault, id: ++this.injected, at: now };
    this.active = [...this.active, active];
    this.reschedule();
    return active;
  }

  clear(id: number): boolean {
    const before = this.active.length;
    this.active = this.active.filter((fault) => fault.id !== id);
    this.reschedule();
    return this.active.length < before;
  }

  wake(now: number): void {
    while (this.upcoming[0]?.at <= now) this.inject(this.upcoming.shift() as ScheduledFault, now);
    for (const fault of this.active) if (endOf(fault) <= now) this.clear(fault.id);
  }

  /** The names of the caches, or cells, that are out of service. */
  broken(kind: 'cache' | 'cell'): Set<string> {
    return new Set(this.active.flatMap((fault) => fault[kind] ?? []));
  }

  capUnder(channels: number): number {
    return this.active.reduce((cap, fault) => Math.min(cap, fault.channels ?? cap), channels);
  }

  snapshot(): FaultsSnapshot {
    return { active: this.active, upcoming: [...this.upcoming], struck: this.injected };
  }

  restore({ active, upcoming, struck }: FaultsSnapshot): void {
    this.active = active;
    this.upcoming = [...upcoming];
    this.injected = struck;
    this.reschedule();
  }

  private check(fault: Fault): void {
    for (const kind of ['cache', 'cell'] as const) {
      const name = fault[kind];
      if (name === undefined || this.names[kind].includes(name)) continue;
      throw new InputError(
        `faults: area ${quoted(this.names.area)} has no ${kind} ${quoted(name)}; use ${someOf(this.names[kind])}`,
      );
    }
  }

  private reschedule(): void {
    this.nextWakeAt = this.active.reduce(
      (next, fault) => Math.min(next, endOf(fault)),
      this.upcoming[0]?.at ?? Infinity,
    );
  }
}
