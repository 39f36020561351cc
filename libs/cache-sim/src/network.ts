import type { AreaSetup } from '@cellcast/area';
import { NO_PARENT, type TierSetup } from '@cellcast/cache';
import type { DemandRequest } from '@cellcast/demand';
import { Random, WeightedChoice } from '@cellcast/kit';
import type { Network, Router } from '@cellcast/network';
import type { SizedTiers } from '@cellcast/planner';

export interface StudyArea {
  id: string;
  /** What its caches' names start with in the joined setup. */
  prefix: string;
  /** The joined setup, with this area's cells alone. */
  setup: TierSetup;
  cells: Map<string, number>;
  firstCell: number;
  choice: WeightedChoice;
}

/** Stands for the cell of a request whose area or cell the scenario does not have. */
export const NOWHERE = -1;

/** Every area's tiers, side by side in one setup, and the way from a request to its cell. */
export class StudyNetwork {
  readonly setup: TierSetup;
  readonly areas: StudyArea[] = [];
  readonly cellIds: string[] = [];
  private readonly router: Router;
  private readonly random: Random;

  /** Every area must have tiers. */
  constructor({ setups, newRouter }: Network) {
    const tiersOf = ({ tiers }: AreaSetup): TierSetup => (tiers as SizedTiers).setup;
    const joined: TierSetup = {
      ...tiersOf(setups[0]),
      cells: 0,
      leafOfCell: [],
      caches: [],
      origins: [],
    };
    for (const area of setups) {
      const { id, cells } = area;
      const own = tiersOf(area);
      const prefix = setups.length > 1 ? `${id}/` : '';
      const firstCell = joined.cells;
      join(joined, own, prefix);
      this.areas.push({
        id,
        prefix,
        setup: { ...joined, cells: own.cells, leafOfCell: joined.leafOfCell.slice(firstCell) },
        cells: new Map(cells.map((cell, index) => [cell.id, firstCell + index])),
        firstCell,
        choice: new WeightedChoice(cells.map((cell) => cell.weight)),
      });
      for (const cell of cells) this.cellIds.push(prefix + cell.id);
    }
    this.setup = joined;
    this.router = newRouter();
    this.random = new Random(setups[0].seed, 'cells');
  }

  /** The cell that a request names, one drawn by weight, or NOWHERE. */
  cellOf(request: DemandRequest): number {
    const index = this.router.route(request);
    if (typeof index === 'string') return NOWHERE;
    const { cells, firstCell, choice } = this.areas[index];
    if (request.cell === undefined)
      return cells.size === 1 ? firstCell : firstCell + choice.draw(this.random);
    return cells.get(request.cell) ?? NOWHERE;
  }
}

function join(joined: TierSetup, own: TierSetup, prefix: string): void {
  const offset = joined.caches.length;
  joined.cells += own.cells;
  for (const leaf of own.leafOfCell) joined.leafOfCell.push(leaf + offset);
  for (const cache of own.caches) {
    const parent = cache.parent === NO_PARENT ? NO_PARENT : cache.parent + offset;
    joined.caches.push({ ...cache, name: prefix + cache.name, parent });
  }
  own.origins.forEach((origin, i) => {
    joined.origins[i] ??= { ...origin, at: [] };
    joined.origins[i].at.push(...origin.at.map((cache) => cache + offset));
  });
}
