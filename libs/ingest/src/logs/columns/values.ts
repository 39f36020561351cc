import { NO_VALUE } from '../../tables/amounts';
import type { Contender } from '../../tables/columns';

type Cells = Pick<Contender, 'cells'>;

export function valuesOf({ cells }: Cells): string[] {
  return cells.filter((text) => !NO_VALUE.test(text));
}

/** Whether a column has values, and more than half of them pass. */
export function mostly(column: Cells, passes: (text: string) => boolean): boolean {
  const values = valuesOf(column);
  // A few tell most columns from what is looked for, which spares a wide table's other cells.
  if (!values.slice(0, 50).some(passes)) return false;
  return 2 * values.filter(passes).length > values.length;
}

export function distinct(column: Cells): number {
  return new Set(valuesOf(column)).size;
}
