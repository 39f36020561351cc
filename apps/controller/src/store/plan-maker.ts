import type { Plan, PlanRequest } from '@cellcast/planner';

/** How the store has a network planned before it keeps it. The planning threads provide this. */
export abstract class PlanMaker {
  abstract plan(request: PlanRequest): Promise<Plan>;
}
