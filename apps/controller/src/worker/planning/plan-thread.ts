import { seal, type Sealed } from '@cellcast/kit';
import { makePlan, type Plan, type PlanRequest } from '@cellcast/planner';
import { solveWithHighs } from '@cellcast/solver';

export function plan(request: PlanRequest): Promise<Sealed<Plan>> {
  return seal(() => makePlan(request, solveWithHighs));
}
