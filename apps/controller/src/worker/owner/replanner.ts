import type { Area, PlanChanges } from '@cellcast/area';
import { isInputError } from '@cellcast/kit';
import type { Plan } from '@cellcast/planner';
import { type Answer, json, problem } from '../../core/answer';
import { Mutex } from '../../core/mutex';
import type { PlanCommand, SettingChanges } from '../../store/jobs/commands';
import { NOT_TAKEN } from '../../store/jobs/dispatcher';
import { LIMITS } from '../../core/limits';
import type { AreaRecord } from '../../store/registry/network';
import type { AreaState } from './area-state';
import type { OwnerContext } from './context';
import { forecastOf } from './history';
import { FIRST_PLAN_PAGE, planView } from './queries';
import { ROWS_PER_STREAM } from './snapshot-parts';
import { trialOf } from '../planning/trial';

const QUIET_MS = 500;
const LONGEST_EDITING_MS = 30_000;

/** JSON can say "no replanning" only with a null. */
function planChangesOf({ delivery = {}, cache, radio }: SettingChanges): PlanChanges {
  const { replan, ...rest } = delivery;
  return {
    cache,
    radio,
    delivery: replan === undefined ? rest : { ...rest, replan: replan ?? undefined },
  };
}

/** Copying, adopting and storing a large catalogue's plan keeps the process from renewing its leases. */
export async function planFor(
  area: Area,
  { plans, holdLeases }: OwnerContext,
  changes?: PlanChanges,
): Promise<Plan> {
  const plan = await plans.plan(area.planRequest(changes));
  await holdLeases(ROWS_PER_STREAM * area.streams.length);
  return plan;
}

/** Makes one area's plans, one at a time, so that none undoes the settings of the one before. */
export class Replanner {
  private readonly mutex = new Mutex();
  private previews = 0;
  /** The changes to the catalogue that no plan has seen. */
  private edits?: { revision: number; firstMs: number; lastMs: number };
  private plannedAt: number;

  constructor(
    private readonly record: AreaRecord,
    private readonly state: AreaState,
    private readonly context: OwnerContext,
  ) {
    this.plannedAt = state.area.now;
  }

  /** The next multiple of `delivery.replan`. */
  get nextDueAt(): number {
    const every = this.state.area.settings.delivery.replan;
    return every === undefined ? Infinity : (Math.floor(this.plannedAt / every + 1e-9) + 1) * every;
  }

  /** Replans if that is due or the catalogue has changed, unless a plan is being made. */
  async routine(adopt: (plan: Plan, catalogRevision: number) => unknown): Promise<void> {
    const { state } = this;
    const stale = this.catalogHasSettled();
    if (this.mutex.size > 0 || (!stale && state.area.now < this.nextDueAt)) return;
    await this.mutex.run(async () => {
      const { catalogRevision } = state;
      this.plannedAt = state.area.now;
      this.edits = undefined;
      const plan = await planFor(state.area, this.context);
      if (stale || plan.worthwhile) await adopt(plan, catalogRevision);
    });
  }

  async run(
    { op, changes: asked }: PlanCommand,
    adopt: (plan: Plan, catalogRevision: number) => Promise<Answer>,
  ): Promise<Answer> {
    if ((op === 'preview' ? this.previews : this.mutex.size) >= LIMITS.plans) {
      return problem('overloaded', 'this area is making other plans; try again after a pause');
    }
    const changes = planChangesOf(asked);
    try {
      if (op === 'preview') return await this.preview(changes);
      return await this.mutex.run(async () => {
        const { area, catalogRevision } = this.state;
        return adopt(await planFor(area, this.context, changes), catalogRevision);
      });
    } catch (error) {
      if (isInputError(error)) return problem('invalid-input', error.message);
      if (this.context.plans.closed) return NOT_TAKEN;
      if ((error as Error).name !== 'AbortError') throw error;
      return problem('unavailable', 'simulating this plan takes too long; use `cellcast simulate`');
    }
  }

  /** Each new plan refills caches, so a run of edits gets one at its end, or now and then. */
  private catalogHasSettled(): boolean {
    const { plannedRevision, catalogRevision } = this.state;
    const now = this.context.time.steadyMs();
    if (plannedRevision >= catalogRevision) this.edits = undefined;
    else if (this.edits?.revision !== catalogRevision) {
      this.edits = { revision: catalogRevision, firstMs: this.edits?.firstMs ?? now, lastMs: now };
    }
    const { edits } = this;
    return !!edits && (now - edits.lastMs > QUIET_MS || now - edits.firstMs > LONGEST_EDITING_MS);
  }

  private async preview(changes: PlanChanges): Promise<Answer> {
    const { area } = this.state;
    const { plans } = this.context;
    this.previews++;
    try {
      const plan = await planFor(area, this.context, changes);
      const { cost } = plan.summary;
      const settings = { ...area.settings, ...plan.settings };
      return json({
        ...planView(plan, area, FIRST_PLAN_PAGE),
        settings,
        predictedCost: cost ?? (await plans.simulatedCost(trialOf(this.record, area, settings))),
        simulated: cost === null,
        current: forecastOf(area),
      });
    } finally {
      this.previews--;
    }
  }
}
