import { TimerHeap } from '@cellcast/kit';
import type { Carrier } from '@cellcast/radio';
import { WHOLE_CARRIER } from '../airtime-units';
import type { ExtraUnicast, Terminal } from '../scheduler';
import type { RadioState } from '../transmission';
import { Cell, type CellContext } from './cell';
import { DueWork } from './due-work';
import { SLIVER } from './needs';

export type RoundEnds = [cell: number, at: number][];

function unicastUnitsOf(carrier: Carrier): number {
  return Math.round(WHOLE_CARRIER * carrier.unicastAirtimeLimit);
}

/** An area's cells, and the times at which their rounds end. */
export class Cells {
  readonly all: readonly Cell[];
  private readonly rounds = new TimerHeap<Cell>();
  /** Their rounds have ended at this instant. */
  private readonly changed = new Set<Cell>();

  constructor(
    count: number,
    private readonly setup: Omit<CellContext, 'work' | 'onChange'>,
  ) {
    const onChange = (cell: Cell): void => void this.changed.add(cell);
    const context = { ...setup, work: new DueWork(), onChange };
    this.all = Array.from({ length: count }, (_, serial) => new Cell(serial, context));
  }

  get haveChanged(): boolean {
    return this.changed.size > 0;
  }

  get nextWakeAt(): number {
    return this.haveChanged ? this.setup.air.now : this.rounds.nextAt;
  }

  of({ cell }: RadioState): Cell {
    return this.all[cell];
  }

  /** `next` is the carrier that is coming, or else the same. */
  tune(carrier: Carrier, next: Carrier): void {
    for (const cell of this.all) {
      cell.units = unicastUnitsOf(carrier);
      cell.unitsForNew = Math.min(cell.units, unicastUnitsOf(next));
    }
  }

  /** Whether every cell could keep its promises on this carrier. */
  holdOn(carrier: Carrier, extra: readonly ExtraUnicast[]): boolean {
    return this.all.every((cell, i) => cell.holdsWith(unicastUnitsOf(carrier), extra[i]));
  }

  /** Ends the round that is due, and answers with its cell's viewers who have run out. */
  endRound(): Terminal[] {
    const cell = this.rounds.first;
    cell.reschedule();
    const runOut: Terminal[] = [];
    for (const flow of cell.waiting().filter(({ isPromised }) => !isPromised)) {
      flow.scheduler.retry?.(flow);
      if (flow.runsOutAt <= this.setup.air.now + SLIVER) runOut.push(flow.viewer);
    }
    return runOut;
  }

  /** Each changed cell begins one round, however many changes the instant brought it. */
  beginRounds(): void {
    if (!this.haveChanged) return;
    for (const cell of [...this.changed].sort((a, b) => a.serial - b.serial)) {
      const endsAt = cell.beginRound();
      if (endsAt < Infinity) this.rounds.schedule(cell, endsAt);
      else this.rounds.remove(cell);
    }
    this.changed.clear();
  }

  snapshot(): RoundEnds {
    return this.rounds.items.map(({ serial, wakeAt }) => [serial, wakeAt]);
  }

  /** Call once the flows are back. The rounds go on as they were. */
  restore(ends: RoundEnds): void {
    for (const [cell, at] of ends) this.rounds.schedule(this.all[cell], at);
    this.changed.clear();
  }
}
