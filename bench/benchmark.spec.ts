import { REGRESSION, verdictOn } from './benchmark';

it.each([
  [{ value: 1, atLeast: 1 }, ''],
  [{ value: 0.9, atLeast: 1 }, REGRESSION],
  [{ value: 3, atMost: 2, goal: { atMost: 1 } }, REGRESSION],
  [{ value: 1.5, atMost: 2, goal: { atMost: 1 } }, 'goal not yet met'],
  [{ value: 0.5, goal: { atLeast: 1 } }, 'goal not yet met'],
  [{ value: 1, atMost: 2, goal: { atMost: 1 } }, ''],
  [{ value: NaN, atLeast: 1 }, REGRESSION],
])('the verdict on %j is "%s"', (finding, verdict) =>
  expect(verdictOn({ name: 'a figure', ...finding })).toBe(verdict),
);
