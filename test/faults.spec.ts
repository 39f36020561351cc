import { faultSteps } from '../bench/faults/fault-run';

describe('the order of faults', () => {
  const kinds = { store: ['a', 'b', 'c'], process: ['x', 'y'] };

  it('is repeated by a seed, and has every kind before any comes again', () => {
    const steps = faultSteps(kinds, 50, 7);
    expect(faultSteps(kinds, 50, 7)).toEqual(steps);
    expect(faultSteps(kinds, 50, 8)).not.toEqual(steps);
    expect(
      steps
        .slice(0, 5)
        .map(({ faults }) => faults[0])
        .sort(),
    ).toEqual([...'abcxy']);
  });
});
