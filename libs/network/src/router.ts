import type { DemandRequest } from '@cellcast/demand';
import { Random, WeightedChoice } from '@cellcast/kit';
import { areaIds, type Scenario } from '@cellcast/scenario';

export type Unroutable = 'unknown area' | 'unknown cell';

/** Finds each request's area. Every new router draws the same. */
export class Router {
  private readonly byId: Map<string, number>;
  /** Only for an area that lists its cells. */
  private readonly cells: (Set<string> | undefined)[];
  private readonly owners = new Map<string, number[]>();
  private readonly choice: WeightedChoice;
  private readonly random: Random;

  constructor(scenario: Scenario) {
    this.byId = new Map([
      ['default', 0],
      ...areaIds(scenario).map((id, i): [string, number] => [id, i]),
    ]);
    this.cells = scenario.areas.map(({ cells }) =>
      typeof cells === 'object' ? new Set(cells.map(({ id }) => id)) : undefined,
    );
    this.cells.forEach((ids, area) =>
      ids?.forEach((id) => this.owners.set(id, [...(this.owners.get(id) ?? []), area])),
    );
    this.choice = new WeightedChoice(scenario.areas.map(({ weight }) => weight));
    this.random = new Random(scenario.seed, 'routing');
  }

  route(request: DemandRequest): number | Unroutable {
    const { cell } = request;
    const area = request.area === undefined ? this.areaOf(cell) : this.byId.get(request.area);
    if (area === undefined) return 'unknown area';
    return cell !== undefined && this.cells[area]?.has(cell) === false ? 'unknown cell' : area;
  }

  private areaOf(cell: string | undefined): number {
    if (this.cells.length === 1) return 0;
    const owners = cell === undefined ? undefined : this.owners.get(cell);
    if (owners) return owners[owners.length > 1 ? this.random.below(owners.length) : 0];
    const area = this.choice.draw(this.random);
    // A cell lies in one area, so the first draw for it stands.
    if (cell !== undefined) this.owners.set(cell, [area]);
    return area;
  }
}
