import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { DemandRequest, Workload } from '@cellcast/demand';
import { InputError, sum } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { AdmittedViewers } from './admitted-viewers';
import { Connections, controllerUrl } from './connections';
import { deliveryBetween, type MeterReadings, readMeters, readSpeed } from './meters';
import { Outbox } from './outbox';
import { type Pace, rampPace, steadyPace } from './pace';
import type { Counts, Ending, LoadResult, Measurements } from './result';
import { Sender } from './sender';
import { requestStream } from './stream';
import { Tally } from './tally';
import { judge, type Threshold } from './thresholds';

export const LOAD_DEFAULTS = {
  durationSeconds: 30,
  warmupSeconds: 0,
  batch: 1,
  batchWaitSeconds: 0.1,
  connections: 256,
  maxWaiting: 4096,
  timeoutSeconds: 10,
};

export interface LoadOptions extends Partial<typeof LOAD_DEFAULTS> {
  url: string;
  token?: string;
  /** Mean requests a second on the wall; without it the demand follows the controller's clock. */
  rate?: number;
  rampTo?: number;
  /** Asks for answers that leave out how to receive the video. */
  minimal?: boolean;
  /** Ends the run after this many, and lifts the default duration. */
  requests?: number;
  thresholds?: Threshold[];
  /** Ends the run early, with a result. */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

export interface Progress extends Counts {
  seconds: number;
  share: number;
  p99Ms: number | undefined;
}

type Settings = LoadOptions & typeof LOAD_DEFAULTS;

const LONGEST_SLEEP_MS = 5;
const LONGEST_TURN_MS = 2;
const PROGRESS_MS = 500;
/** How long past its end a run may go on with requests that fell due before it. */
const GRACE_MS = 1000;

function paceOf(settings: Settings, workload: Workload, speed: number): Pace {
  const { rate, rampTo, durationSeconds } = settings;
  if (rate === undefined && rampTo === undefined) return steadyPace(speed);
  const meanRate = sum(workload.rates);
  if (!(meanRate > 0 && meanRate < Infinity)) {
    throw new InputError(
      '--rate: the demand has no mean rate to scale; set demand.rate above 0, or leave --rate out',
    );
  }
  const from = rate ?? 0;
  return rampPace(meanRate, { from, to: rampTo ?? from, seconds: durationSeconds });
}

/** One run's clockwork: it hands each request to the sender at its planned time. */
class LoadRun {
  readonly tally = new Tally();
  private readonly startMs = performance.now();
  private readonly endMs: number;
  private readonly outbox: Outbox;
  private readonly audience: AdmittedViewers;
  private readonly sender: Sender;
  private turnBeganMs = this.startMs;
  private progressMs = this.startMs;

  constructor(
    connections: Connections,
    private readonly settings: Settings,
    workload: Workload,
    speed: number,
  ) {
    this.endMs = this.startMs + 1000 * settings.durationSeconds;
    this.outbox = new Outbox(connections, settings);
    this.audience = new AdmittedViewers(this.outbox, this.tally, speed);
    this.sender = new Sender(this.outbox, this.audience, this.tally, {
      videos: workload.videos,
      batch: settings.batch,
      batchWaitMs: 1000 * settings.batchWaitSeconds,
      warmedUpMs: this.startMs + 1000 * settings.warmupSeconds,
    });
  }

  get seconds(): number {
    return (performance.now() - this.startMs) / 1000;
  }

  async send(stream: AsyncIterable<DemandRequest[]>, pace: Pace): Promise<Ending> {
    const { signal, requests } = this.settings;
    for await (const chunk of stream) {
      for (const request of chunk) {
        const dueMs = this.startMs + 1000 * pace(request.at);
        if (dueMs === Infinity && this.endMs === Infinity) return 'demand';
        const nowMs = performance.now();
        if (dueMs > nowMs || nowMs > this.turnBeganMs + LONGEST_TURN_MS) {
          await this.waitUntil(Math.min(dueMs, this.endMs));
        }
        if (signal?.aborted) return 'interrupted';
        if (dueMs >= this.endMs) return 'duration';
        if (nowMs > this.endMs + GRACE_MS) return 'overrun';
        this.sender.add(request, dueMs);
        if (this.tally.counts.planned === requests) return 'requests';
      }
    }
    return 'demand';
  }

  /** Sends what is gathered, and gives the answers still due their time. */
  async drain(): Promise<void> {
    const nowMs = performance.now();
    this.sender.flush(Math.min(nowMs, this.sender.closesMs));
    const untilMs = nowMs + 1000 * this.settings.timeoutSeconds;
    while (!this.outbox.idle && performance.now() < untilMs) await sleep(1);
    this.outbox.dropWaiting();
  }

  /** Where the requests ran out early, their viewers' playback events go on for the rest of the duration. */
  async seeViewersOut(): Promise<void> {
    const { endMs, audience, outbox, settings } = this;
    if (endMs === Infinity) return;
    while (performance.now() < endMs && !settings.signal?.aborted) {
      if (outbox.idle && audience.clock.nextAt > endMs) return;
      await this.waitUntil(performance.now() + LONGEST_SLEEP_MS);
    }
  }

  /** Always lets the event loop turn once, so that a run that is behind still reads its answers. */
  private async waitUntil(untilMs: number): Promise<void> {
    do {
      const wakeMs = Math.min(untilMs, this.sender.closesMs, this.audience.clock.nextAt);
      const waitMs = Math.min(wakeMs - performance.now(), LONGEST_SLEEP_MS);
      await (waitMs > 0 ? sleep(waitMs) : nextTurn());
      this.turnBeganMs = performance.now();
      const reachedMs = Math.min(untilMs, this.turnBeganMs);
      this.sender.flushIfDue(reachedMs);
      this.audience.clock.advance(reachedMs);
      this.report();
    } while (this.turnBeganMs < untilMs && !this.settings.signal?.aborted);
  }

  private report(): void {
    if (this.turnBeganMs < this.progressMs + PROGRESS_MS) return;
    this.progressMs = this.turnBeganMs;
    const { settings, tally, seconds } = this;
    const { durationSeconds, requests = Infinity } = settings;
    settings.onProgress?.({
      ...tally.counts,
      seconds,
      share: Math.min(1, Math.max(seconds / durationSeconds, tally.counts.planned / requests)),
      p99Ms: tally.latency.summary()?.p99,
    });
  }
}

function withDefaults(options: LoadOptions): Settings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const byCount = options.requests !== undefined && options.rampTo === undefined;
  const settings = {
    ...LOAD_DEFAULTS,
    ...(byCount && { durationSeconds: Infinity }),
    ...Object.fromEntries(given),
  } as Settings;
  if (settings.warmupSeconds >= settings.durationSeconds) {
    throw new InputError('--warmup: it leaves nothing to measure; make --duration longer');
  }
  return settings;
}

/** Sends the scenario's demand to a controller on an open schedule, and always ends by itself. */
export async function runLoad(
  scenario: Scenario,
  workload: Workload,
  options: LoadOptions,
): Promise<LoadResult> {
  const settings = withDefaults(options);
  const target = { ...settings, url: controllerUrl(settings.url) };
  const traffic = new Connections(target);
  // The meters have a connection of their own, so that reading them never queues behind the load.
  const probe = new Connections({ ...target, connections: 1 });
  let warmup: NodeJS.Timeout | undefined;
  try {
    const speed = await readSpeed(probe, target.url);
    const pace = paceOf(settings, workload, speed);
    let before: MeterReadings | Promise<MeterReadings> = new Map();
    if (settings.warmupSeconds === 0) before = await readMeters(probe);
    else warmup = setTimeout(() => (before = readMeters(probe)), 1000 * settings.warmupSeconds);

    const run = new LoadRun(traffic, settings, workload, speed);
    const endedBy = await run.send(requestStream(scenario, workload), pace);
    await run.drain();
    const { seconds } = run;
    await run.seeViewersOut();
    clearTimeout(warmup);
    await traffic.close();
    const delivery = deliveryBetween(await before, await readMeters(probe));

    const measured: Measurements = { endedBy, speed, ...run.tally.summary(seconds), delivery };
    const thresholds = (settings.thresholds ?? []).map((threshold) => judge(threshold, measured));
    const passed = measured.accepted > 0 && thresholds.every(({ met }) => met);
    return { ...measured, thresholds, passed };
  } finally {
    clearTimeout(warmup);
    await Promise.all([traffic.close(), probe.close()]);
  }
}
