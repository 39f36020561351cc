export interface Bound {
  atLeast?: number;
  atMost?: number;
}

/** One measured figure. Past its bound it is a regression. */
export interface Finding extends Bound {
  name: string;
  value: number;
  /** What the figure should come to one day. */
  goal?: Bound;
  /** The raw figures behind a ratio. */
  detail?: string;
}

export const REGRESSION = 'REGRESSION';

export function verdictOn({ value, goal = {}, ...bound }: Finding): string {
  const keeps = ({ atLeast = -Infinity, atMost = Infinity }: Bound): boolean =>
    value >= atLeast && value <= atMost;
  return !keeps(bound) ? REGRESSION : keeps(goal) ? '' : 'goal not yet met';
}

/** What a `*.bench.ts` file exports. */
export interface Benchmark {
  run(): Promise<Finding[]>;
}

/** Processor seconds, which other work on the machine disturbs less than it does the clock. */
export async function cpuSeconds(work: () => unknown): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}
