import { Names } from '../tables/names';
import type { Row } from '../tables/row';

const MOST_CELLS = 2 ** 16;
const LONGEST_CELL = 256;

/** Remembers what a column's recent cells came to: viewers of one video fetch the same URLs. */
export class CellMemo<T> {
  private cells: Names | undefined = new Names('cells');
  private results: T[] = [];
  private reads = 0;

  constructor(
    private readonly column: number,
    private readonly parse: (text: string) => T,
  ) {}

  read(row: Row): T {
    const { cells, column } = this;
    const fits = cells && row.ends[column] - row.starts[column] <= LONGEST_CELL;
    const number = fits ? cells.read(row, column) : -1;
    if (!cells || number < 0) return this.parse(row.text(column));
    const result = (this.results[number] ??= this.parse(cells.list[number]));
    this.reads++;
    if (this.results.length === MOST_CELLS) {
      // URLs with a token each never come again, and remembering them only takes time.
      this.cells = this.reads > 2 * MOST_CELLS ? new Names('cells') : undefined;
      [this.results, this.reads] = [[], 0];
    }
    return result;
  }
}
