import { loadScenario, parseSetting, STANDARD_INPUT } from '@cellcast/ingest';
import { counted, InputError, isInputError, quoted, repeated } from '@cellcast/kit';
import { type Scenario, valueAt } from '@cellcast/scenario';
import type { SweepAxis } from './result';
import type { Axis, Study } from './study';

export const MAX_POINTS = 10_000;

export interface Point {
  settings: Record<string, string>;
  scenario: Scenario;
}

export interface Grid {
  axes: SweepAxis[];
  points: Point[];
}

/** Says which point of the grid an InputError came from. */
export function blame(error: unknown, settings: Point['settings']): unknown {
  const place = Object.entries(settings).map(([name, label]) => `${name}=${quoted(label)}`);
  if (!isInputError(error) || place.length === 0) return error;
  return new InputError(`with ${place.join(', ')}: ${error.message.replace(/^--set:? /, '')}`);
}

function checkAxes(axes: Axis[]): void {
  const name = repeated(axes.map((axis) => axis.name));
  if (name) throw new InputError(`${quoted(name)} is varied twice; give its values in one list`);
  for (const { name, values } of axes) {
    if (values.length === 0) throw new InputError(`${quoted(name)} has no values; give it some`);
    const label = repeated(values.map((value) => value.label));
    if (label === undefined) continue;
    throw new InputError(
      `${quoted(name)} takes ${quoted(label)} twice; commas part the values, so write 0.5 and 1000, not 0,5 and 1,000`,
    );
  }
  const count = axes.reduce((product, axis) => product * axis.values.length, 1);
  if (count > MAX_POINTS) {
    throw new InputError(
      `the grid has ${counted(count, 'point')} and the most is ${MAX_POINTS}; vary fewer values`,
    );
  }
}

/** Takes a size such as `[{ share: 0.1 }]` apart into its kind and its amount. */
function unwrapped(value: unknown, kind = ''): [kind: string, amount: unknown] {
  const entries = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return entries.length === 1 ? unwrapped(entries[0][1], entries[0][0]) : [kind, value];
}

/** Where an axis's values lie on a scale, as the scenario itself read them. */
function positionsOf(axis: Axis, points: Point[]): number[] | null {
  if (!axis.isKey) return null;
  const { path } = parseSetting(`${axis.name}=null`);
  const quantities = axis.values.map(({ label }) => {
    const point = points.find(({ settings }) => settings[axis.name] === label) as Point;
    return unwrapped(valueAt(point.scenario, path));
  });
  // No cache at all is both 0 bytes and 0%.
  const kinds = new Set(quantities.filter(([, amount]) => amount !== 0).map(([kind]) => kind));
  const amounts = quantities.map(([, amount]) => amount);
  return kinds.size <= 1 && amounts.every((amount) => typeof amount === 'number') ? amounts : null;
}

/** Every point's scenario, checked before the first one runs. */
export function gridOf(
  { scenario: file, settings: fixed, axes }: Study,
  onNote?: (note: string) => void,
): Grid {
  if (file === STANDARD_INPUT) {
    throw new InputError('a sweep reads its scenario many times; save it to a file and name that');
  }
  checkAxes(axes);
  const choices = axes.reduce<Axis['values'][]>(
    (earlier, { values }) => earlier.flatMap((choice) => values.map((value) => [...choice, value])),
    [[]],
  );
  const points = choices.map((choice, place): Point => {
    const settings = Object.fromEntries(choice.map(({ label }, i) => [axes[i].name, label]));
    try {
      const varied = choice.flatMap((value) => value.settings);
      return {
        settings,
        scenario: loadScenario(file, [...fixed, ...varied], place === 0 ? onNote : undefined),
      };
    } catch (error) {
      // Where the scenario is wrong by itself, that is the better message.
      loadScenario(file, fixed);
      throw blame(error, settings);
    }
  });
  return {
    points,
    axes: axes.map((axis) => ({
      name: axis.name,
      labels: axis.values.map(({ label }) => label),
      positions: positionsOf(axis, points),
    })),
  };
}
