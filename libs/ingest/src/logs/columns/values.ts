import { NO_VALUE } from '../../tables/amounts';
import type { Contender } from '../../tables/columns';

type WithCells = Pick<Contender, 'cells'>;

export function valuesOf({ cells }: WithCells): string[] {
  return cells.filter((text) => !NO_VALUE.test(text));
}

/** Whether a column has values, and more than half of them pass. */
export function mostly(column: WithCells, passes: (text: string) => boolean): boolean {
  const values = valuesOf(column);
  // A few tell most columns from what is looked for, which spares a wide table's other cells.
  if (!values.slice(0, 50).some(passes)) return false;
  return 2 * values.filter(passes).length > values.length;
}

export function distinct(column: WithCells): number {
  return new Set(valuesOf(column)).size;
}
