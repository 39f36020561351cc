// Every property test runs the same cases each time. PROPERTY_SEED=7 asks for other cases. FUZZ=10
// asks for ten times as many, on a new seed unless one is given. A failure prints its seed.

// A mock, so that files without properties need not load the package.
jest.mock('fast-check', () => {
  const fc = requireOutside('fast-check');
  const { FUZZ, PROPERTY_SEED } = process.env;
  const seed = Number(PROPERTY_SEED ?? (FUZZ ? Date.now() % 2 ** 31 : 1));
  const assert = (property, { numRuns = 100, ...rest } = {}) =>
    fc.assert(property, { ...rest, seed, numRuns: Math.ceil(numRuns * Number(FUZZ ?? 1)) });
  fc.configureGlobal({ seed });
  return { ...fc, __esModule: true, assert, default: { ...fc, assert } };
});
