import {
  type Contents,
  type Observations,
  planTiers,
  type SolverReport,
  type Tiers,
  usedLeaves,
  worseSolve,
} from '@cellcast/cache';
import { solveWithHighs } from '@cellcast/solver';
import type { StudyCatalog } from './model/catalog';
import type { ExpectedDemand } from './model/forecast';
import type { StudyNetwork } from './network';
import type { Observer } from './players/observer';

/** Plans each area's caches, and keeps the report of the worst solve. */
export class StudyPlanner {
  solver: SolverReport | undefined;

  constructor(
    private readonly tiers: Tiers,
    private readonly network: StudyNetwork,
    private readonly catalog: StudyCatalog,
    private readonly seed: number,
  ) {}

  /** From what the players have asked for so far. */
  async replan(observer: Observer): Promise<void> {
    const { areas, setup } = this.network;
    const partsByLeaf = new Map(usedLeaves(setup).map((leaf) => [leaf, observer.partsAt(leaf)]));
    const forecasts = areas.map((area) => observer.forecast(usedLeaves(area.setup)));
    await this.plan(forecasts, { partsByLeaf, rippleLevel: observer.rippleLevel });
  }

  async plan(forecasts: readonly ExpectedDemand[], observations?: Observations): Promise<void> {
    const { tiers, catalog, seed } = this;
    const contents: Contents[] = [];
    for (const [i, { setup }] of this.network.areas.entries()) {
      const plan = await planTiers({
        ...forecasts[i],
        streams: catalog.streams,
        catalogBytes: catalog.bytes,
        capacities: tiers.capacities,
        setup,
        seed,
        solver: solveWithHighs,
        observations,
      });
      contents.push(plan.contents);
      this.solver = worseSolve(this.solver, plan.solver);
    }
    tiers.install(contents.flat());
  }
}
