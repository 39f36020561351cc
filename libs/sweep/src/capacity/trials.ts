import { type ScalableDemand, warmupSecondsOf, type Workload } from '@cellcast/demand';
import { type BlockingRun, runForBlocking } from '@cellcast/emulator';
import { sumOf } from '@cellcast/kit';
import type { Network } from '@cellcast/network';
import type { Scenario } from '@cellcast/scenario';
import type { BlockingCount } from './fit';
import type { SearchTerms } from './search';

export interface RatedRun extends BlockingRun {
  rate: number;
}

/** A viewer who is dropped for want of room has not been served either. */
export function failuresOf({ blocked, dropped }: BlockingRun): number {
  return blocked + dropped;
}

/** A scheme that is slow to simulate gets fewer requests, and so a wider interval, in place of a long wait. */
const EFFORT_PER_REQUEST = 40;
const MOST_REQUESTS_PER_RUN = 3e6;
/** In warm-ups: the shortest measured time, and the first, before any run has shown its effort. */
const MEASURED = { least: 2, first: 12 };
const VIEWERS_PER_CELL = { first: 4, least: 0.01 };

/** Runs one network under its demand at chosen rates, and keeps every run. */
export class Trials {
  readonly runs: RatedRun[] = [];
  private readonly warmupSeconds: number;
  private readonly replanSeconds: number | undefined;
  private effortPerSecond?: number;

  constructor(
    private readonly network: Network,
    private readonly demand: ScalableDemand,
    private readonly scenario: Scenario,
    private readonly workload: Workload,
    private readonly onWork: () => void,
  ) {
    const { replan, memory } = network.setups[0].settings.delivery;
    const toFill = Math.max(2 * demand.staySeconds.long, demand.staySeconds.mean);
    const toLearn = replan === undefined ? 0 : replan + 2 * memory;
    this.replanSeconds = replan;
    this.warmupSeconds = demand.steady
      ? Math.max(toFill + toLearn, scenario.run.warmup ?? 0)
      : warmupSecondsOf(scenario);
  }

  get rates(): SearchTerms['rates'] {
    const cells = sumOf(this.network.setups, (setup) => setup.cells.length);
    const forOneViewerPerCell = cells / this.demand.staySeconds.mean;
    const most = MOST_REQUESTS_PER_RUN / this.endOf(0);
    return {
      first: VIEWERS_PER_CELL.first * forOneViewerPerCell,
      least: Math.min(most, VIEWERS_PER_CELL.least * forOneViewerPerCell),
      most,
    };
  }

  async measure(rate: number, requests: number): Promise<BlockingCount> {
    const count = { rate, offered: 0, blocked: 0 };
    let [asked, effort] = [0, EFFORT_PER_REQUEST * requests];
    // A run that falls a little short by chance is not worth another warm-up.
    do {
      const affordable = this.effortPerSecond
        ? effort / this.effortPerSecond
        : MEASURED.first * this.warmupSeconds;
      const end = this.endOf(Math.min((requests - asked) / rate, affordable));
      const run = await this.run(rate, end);
      count.offered += run.offered;
      count.blocked += failuresOf(run);
      asked += rate * (end - this.warmupSeconds);
      effort -= run.effort;
      this.effortPerSecond = run.effort / end;
    } while (asked < 0.8 * requests && effort > 0.2 * EFFORT_PER_REQUEST * requests);
    return count;
  }

  private endOf(measuredSeconds: number): number {
    const { warmupSeconds } = this;
    return this.demand.steady
      ? warmupSeconds + Math.max(MEASURED.least * warmupSeconds, measuredSeconds)
      : this.scenario.run.duration;
  }

  private async run(rate: number, end: number): Promise<RatedRun> {
    const { network, demand } = this;
    const scale = rate / demand.requestsPerSecond;
    // Far apart, so that searches on neighbouring seeds share no run.
    const seed = this.scenario.seed + 2 ** 32 * (this.runs.length + 1);
    const setups = network.setups.map((setup) => ({
      ...setup,
      seed,
      rates: setup.rates.map((own) => scale * own),
      faults: [],
    }));
    const run = await runForBlocking(
      { ...network, setups },
      {
        requests: demand.requests(scale, seed, end),
        videos: this.workload.videos,
        begin: this.warmupSeconds,
        end,
        replanSeconds: this.replanSeconds,
        onProgress: this.onWork,
      },
    );
    return this.runs[this.runs.push({ ...run, rate }) - 1];
  }
}
