import {
  Area,
  type AreaSetup,
  type AreaStatus,
  type Burst,
  type CarrierChange,
  type Viewing,
} from '@cellcast/area';
import { type SolverReport, worseSolve } from '@cellcast/cache';
import { Hindsight, makePlan } from '@cellcast/planner';
import { hasAuto, mbsfnOf } from '@cellcast/radio';
import { solveWithHighs } from '@cellcast/solver';
import type { Stream } from '@cellcast/video';
import { Audit, type Violation } from './audit/audit';
import type { PacketCharges } from './packet-charges';
import { burstLine, type LogLine, requestLine } from './log-lines';

/** The audit runs when this many viewings have gathered, which bounds its memory. */
const AUDIT_BATCH = 1024;

export interface Recording {
  /** Goes on each log line. */
  areaName: string | undefined;
  onLine: ((line: LogLine) => void) | undefined;
  /** The time in which viewing counts toward a bound in hindsight; none if the formula will do. */
  boundWindow: [from: number, to: number] | undefined;
  charges?: PacketCharges;
  onMulticast?(burst: Burst, stream: Stream, setup: AreaSetup): void;
}

/** An area with everything that watches it in a run. */
export class AuditedArea {
  readonly area: Area;
  readonly audit: Audit;
  readonly hindsight = new Hindsight();
  /** Readings at the run's sampling times. */
  readonly samples: AreaStatus[] = [];
  readonly late = new Set<string>();
  readonly overLimit = new Set<string>();
  firstViolation: Violation | undefined;
  /** The worst solve behind any plan, since even one that was not adopted was weighed. */
  solver: SolverReport | undefined;
  private unaudited = 0;

  constructor(
    private readonly setup: AreaSetup,
    readonly recording: Recording,
  ) {
    const { onLine, areaName: area } = recording;
    this.area = new Area(setup, {
      burst: (burst) => this.onBurst(burst),
      viewing: (viewing) => this.onViewing(viewing),
      move: onLine && ((move) => onLine({ type: 'move', ...move, area })),
      carrier: (change) => this.onCarrier(change),
    });
    const { radio } = setup.settings;
    if (radio && hasAuto(radio)) this.onCarrier({ at: 0, ...mbsfnOf(radio) });
    this.audit = new Audit(
      setup.settings.terminal,
      (stream) => this.area.streams[stream].lengthSeconds,
      (violation) => this.onViolation(violation),
    );
  }

  /** Makes a plan, and adopts it if it is worth the change. */
  async replan(now: number): Promise<void> {
    const plan = await makePlan(this.area.planRequest(), solveWithHighs);
    this.solver = worseSolve(this.solver, plan.summary.solver);
    if (plan.worthwhile) this.area.adopt(plan, now);
  }

  auditIfDue(): void {
    if (this.unaudited >= AUDIT_BATCH) this.auditNow();
  }

  auditNow(): void {
    this.audit.settle(this.area.now, this.area.multicastOnAir());
    this.unaudited = 0;
  }

  private onBurst(burst: Burst): void {
    this.audit.burst(burst);
    const { onLine, areaName, charges, onMulticast } = this.recording;
    const stream = this.area.streams[burst.stream];
    onLine?.(burstLine(burst, stream, areaName));
    charges?.burst(burst, stream);
    if (burst.request === undefined) onMulticast?.(burst, stream, this.setup);
  }

  private onViewing(viewing: Viewing): void {
    const { onLine, areaName, boundWindow } = this.recording;
    const { at, from, to } = viewing;
    const stream = this.area.streams[viewing.stream];
    this.audit.viewing(viewing);
    this.unaudited++;
    this.recording.charges?.viewing(viewing, stream);
    onLine?.(requestLine(viewing, stream, areaName));
    // Only what had to be sent wholly inside the window can count toward a bound on it.
    if (boundWindow && at >= boundWindow[0])
      this.hindsight.add(stream, at, from, Math.min(to, from + (boundWindow[1] - at)));
  }

  private onCarrier(change: CarrierChange): void {
    this.recording.onLine?.({ type: 'carrier', ...change, area: this.recording.areaName });
  }

  private onViolation(violation: Violation): void {
    this.firstViolation ??= violation;
    const [request] = violation.viewing.id.split('.');
    (violation.kind === 'late' ? this.late : this.overLimit).add(request);
  }
}
