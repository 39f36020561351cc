import { seal, type Sealed } from '@cellcast/kit';
import { makePlan, type Plan, type PlanRequest } from '@cellcast/planner';
import { loadInheritedPlugins } from '@cellcast/plugins';
import { solveWithHighs } from '@cellcast/solver';

loadInheritedPlugins();

export function plan(request: PlanRequest): Promise<Sealed<Plan>> {
  return seal(() => makePlan(request, solveWithHighs));
}
