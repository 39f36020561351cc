import type { AreaSetup } from '@cellcast/area';
import { trialCost } from '@cellcast/emulator';
import { seal, type Sealed } from '@cellcast/kit';
import { makePlan, type Plan, type PlanRequest } from '@cellcast/planner';
import { solveWithHighs } from '@cellcast/solver';

export function plan(request: PlanRequest): Promise<Sealed<Plan>> {
  return seal(() => makePlan(request, solveWithHighs));
}

export function simulatedCost(setup: AreaSetup): Promise<Sealed<number>> {
  return seal(() => trialCost(setup));
}
