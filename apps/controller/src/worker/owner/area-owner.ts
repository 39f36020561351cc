import type { Plan } from '@cellcast/planner';
import { type Answer, json, problem } from '../../core/answer';
import type { Consumer, Lease } from '../../store/backend/backend';
import { eventOf } from '../../store/bus/event-hub';
import { withDeadline } from '../../core/deadline';
import { Mutex } from '../../core/mutex';
import {
  type Command,
  isAction,
  isPlanning,
  type AreaJob,
  type PlanCommand,
  type Query,
} from '../../store/jobs/commands';
import { NOT_TAKEN } from '../../store/jobs/dispatcher';
import type { JobAnswers } from '../../store/jobs/replies';
import { LIMITS } from '../../core/limits';
import type { AreaRecord } from '../../store/registry/network';
import { Replanner } from './replanner';
import { Actions } from './actions';
import { AreaFeed } from './area-feed';
import type { AreaState } from './area-state';
import type { OwnerContext } from './context';
import { JobKeys } from './idempotency';
import { Journal } from './journal';
import type { OpenArea } from './open-area';
import { FIRST_PLAN_PAGE, planView, AreaQueries, type AreaView } from './queries';

const TICK_MS = 100;
const TICKS_PER_STATUS = 10;
const REPLAN_RETRY_MS = 10_000;

const FAILED = problem('internal', 'the area failed on this job and changed nothing; see the log');

/** The one process that changes an area: it takes the area's jobs, and keeps its clock running. */
export class AreaOwner {
  readonly queries: AreaQueries;

  private readonly journal: Journal;
  private readonly replanner: Replanner;
  private readonly state: AreaState;
  private readonly feed?: AreaFeed;
  private readonly mutex = new Mutex();
  private readonly inHand = new Map<string, Promise<JobAnswers>>();
  private consumer?: Consumer;
  private stopTicking?: () => void;
  private ticks = 0;
  private replanAfterMs = 0;
  private stopped = false;

  /** `onFailure` hears that memory may be ahead of the store; the owner has then stopped. */
  constructor(
    readonly record: AreaRecord,
    readonly lease: Lease,
    readonly opened: OpenArea,
    private readonly context: OwnerContext,
    private readonly onFailure: (error: Error) => void,
  ) {
    const { state, clock } = opened;
    this.state = state;
    this.journal = new Journal(state, clock, lease, context);
    const { sending } = context.packets;
    this.feed = sending && new AreaFeed(record, state.area, clock, context, sending);
    this.queries = new AreaQueries(record, state, context, this.feed);
    this.replanner = new Replanner(record, state, context);

    state.onBurst = (burst) => {
      this.feed?.hear(burst);
      if (context.events.wants('burst')) this.journal.announce(eventOf('burst', record, burst));
    };
    state.onDrop = (drop) => {
      if (context.events.wants('drop')) this.journal.announce(eventOf('drop', record, drop));
    };
  }

  get viewers(): number {
    return this.state.area.viewerCount;
  }

  /** The meters, once all that they count is stored. Undefined if that fails, which stops the owner. */
  async storedView(): Promise<AreaView | undefined> {
    const view = this.queries.view();
    return this.guard(this.journal.commit()).then(
      () => view,
      () => undefined,
    );
  }

  start(): void {
    const { backend, replies, time } = this.context;
    this.stopTicking = time.every(TICK_MS, () => this.tick());
    this.consumer = backend.queue.consume<AreaJob>(this.record.key, async (job) =>
      replies.send(job, await this.handle(job)),
    );
  }

  /** Finishes the jobs in hand and stores a snapshot, so that the next owner replays nothing. */
  async drain(): Promise<void> {
    this.stopTicking?.();
    const finished = Promise.allSettled([this.consumer?.close(), ...this.inHand.values()]);
    await withDeadline<unknown>(finished, LIMITS.answerMs, () => undefined);
    if (this.stopped) return;
    this.advance();
    this.stopped = true;
    await this.journal.snapshot();
  }

  stop(): void {
    this.stopped = true;
    this.stopTicking?.();
    void this.consumer?.close();
  }

  /** Rejects where another owner should have the job. */
  handle(job: AreaJob): Promise<JobAnswers> {
    let reply = this.inHand.get(job.id);
    if (!reply) {
      const [first] = job.commands;
      reply = isPlanning(first) ? this.handlePlanning(job, first) : this.handleCommands(job);
      this.inHand.set(job.id, reply);
      const done = (): void => void this.inHand.delete(job.id);
      reply.then(done, done);
    }
    return reply;
  }

  private async handleCommands(job: AreaJob): Promise<JobAnswers> {
    // The next job's turn comes as soon as this one's write is on its way.
    const { reply, stored } = await this.mutex.run(async () => {
      const keys = await this.prepare(job);
      return this.context.pacer.run(() => this.carryOutAndStore(job, keys));
    });
    await stored;
    return reply;
  }

  private carryOutAndStore(
    job: AreaJob,
    keys: JobKeys,
  ): { reply: JobAnswers; stored?: Promise<void> } {
    try {
      const reply = this.carryOut(job, keys);
      return { reply, stored: this.guard(this.journal.commit(job, keys.answered)) };
    } catch (error) {
      if (this.stopped) throw error;
      this.fail(error as Error);
      return { reply: job.commands.map(() => [FAILED]) };
    }
  }

  private async prepare(job: AreaJob): Promise<JobKeys> {
    const { registry, backend } = this.context;
    if (job.revision > registry.revision) await this.guard(registry.refresh());
    return this.guard(JobKeys.claim(backend.store, job.commands));
  }

  private carryOut(job: AreaJob, keys: JobKeys): JobAnswers {
    const at = this.advance();
    const actions = new Actions(this.record, this.state, this.journal, this.context, at, this.feed);
    const repeated = this.state.hasDone(job.id);
    const expired = job.expiresAt < this.context.backend.store.nowMs();
    return job.commands.map((command): Answer[] => {
      if (!isAction(command)) return [expired ? NOT_TAKEN : this.queries.answer(command as Query)];
      const earlier = keys.earlier(command);
      if (earlier) return earlier;
      if (repeated) return actions.recall(command);
      return expired ? [NOT_TAKEN] : keys.keep(command, actions.run(command));
    });
  }

  private async handlePlanning(job: AreaJob, command: Command & PlanCommand): Promise<JobAnswers> {
    const { area } = this.state;
    const inForce = (): Answer => json(planView(area.plan as Plan, area, FIRST_PLAN_PAGE));
    await this.prepare(job);
    this.advance();
    if (this.state.hasDone(job.id)) return [[inForce()]];
    if (job.expiresAt < this.context.backend.store.nowMs()) return [[NOT_TAKEN]];
    const answer = await this.replanner
      .run(command, async (plan, catalogRevision) => {
        const stored = this.adopt(plan, catalogRevision, job);
        return (await Promise.all([inForce(), stored]))[0];
      })
      .catch((error: Error) => {
        if (this.stopped) throw error;
        this.context.log.error({ err: error, area: this.record.id }, 'planning failed');
        return FAILED;
      });
    return [[answer]];
  }

  private adopt(plan: Plan, catalogRevision: number, job?: AreaJob): Promise<void> {
    const adopted = async (): Promise<void> => {
      const at = this.advance();
      this.journal.apply({ op: 'adopt', at, plan, catalogRevision });
      const { cost, lowerBound, channelsUsed } = plan.summary;
      const { scheme } = this.state.area.settings.delivery;
      const fields = { scheme, cost, lowerBound, channelsUsed };
      this.journal.announce(eventOf('plan', this.record, { at, ...fields }));
      this.context.log[job ? 'info' : 'debug']({ area: this.record.id, ...fields }, 'plan adopted');
      await this.journal.commit(job);
    };
    return this.guard(adopted());
  }

  /** Brings the area up to the clock and to the catalogue. */
  private advance(): number {
    if (this.stopped) throw new Error(`the owner of area ${this.record.id} has stopped`);
    const { state, journal, opened } = this;
    const now = Math.max(opened.clock.now(), state.area.now);
    opened.demo?.runUntil(now, (change) => journal.apply(change));
    state.history.advance(now);
    const { catalog, catalogRevision: revision, totalWeight } = this.context.registry;
    if (revision > state.catalogRevision) {
      const put = [...catalog.values()]
        .filter((entry) => entry.revision > state.catalogRevision)
        .map(({ video, rate }) => ({ video, rate: (rate * this.record.weight) / totalWeight }));
      const remove = state.area
        .videos()
        .flatMap(({ video }) => (catalog.has(video.id) ? [] : video.id));
      journal.apply({ op: 'catalog', at: now, revision, put, remove });
    }
    return now;
  }

  private tick(): void {
    const { state, journal, context } = this;
    const background = (work: Promise<void>): void => void this.guard(work).catch(() => undefined);
    try {
      this.advance();
      this.feed?.flush();
      if (this.ticks++ % TICKS_PER_STATUS === 0) {
        if (context.events.wants('status'))
          journal.announce(eventOf('status', this.record, this.queries.view()));
        state.forgetOldJobs(context.backend.store.nowMs());
      }
      if (journal.pending) background(journal.commit());
      if (journal.isSnapshotDue()) background(journal.snapshot());
      if (context.time.steadyMs() >= this.replanAfterMs)
        this.replanner
          .routine((plan, revision) => this.adopt(plan, revision))
          .catch((error: unknown) => this.putOffReplanning(error));
    } catch (error) {
      this.fail(error as Error);
    }
  }

  private putOffReplanning(error: unknown): void {
    const { time, plans, log } = this.context;
    this.replanAfterMs = time.steadyMs() + REPLAN_RETRY_MS;
    if (this.stopped || plans.closed) return;
    log.error({ err: error, area: this.record.id }, 'planning failed; the plan in force stays');
  }

  private guard<T>(work: Promise<T>): Promise<T> {
    return work.catch((error: Error) => {
      this.fail(error);
      throw error;
    });
  }

  private fail(error: Error): void {
    if (this.stopped) return;
    this.stop();
    this.onFailure(error);
  }
}
