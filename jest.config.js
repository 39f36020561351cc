const shared = {
  modulePathIgnorePatterns: ['<rootDir>/dist/'],
  moduleNameMapper: { '^@cellcast/([\\w-]+)$': '<rootDir>/libs/$1/src' },
  testEnvironment: '<rootDir>/test/support/environment.cjs',
  setupFiles: ['<rootDir>/test/support/seeds.ts'],
  // Globals are slow to reach from Jest's sandbox, and `expect` and the checks use these in their inner loops.
  sandboxInjectedGlobals: [
    'Math',
    'Infinity',
    'Number',
    'Array',
    'Object',
    'Map',
    'Set',
    'Float64Array',
    'Int32Array',
    'Uint8Array',
    'Symbol',
  ],
};

const SLOW = '\\.slow\\.spec\\.ts$';

/** A file's name and place put it in exactly one tier. Only `unit` runs without a build. */
const TIERS = {
  unit: { testRegex: '\\.spec\\.ts$', testPathIgnorePatterns: ['<rootDir>/test/', SLOW] },
  e2e: { testMatch: ['<rootDir>/test/**/*.spec.ts'], testPathIgnorePatterns: [SLOW] },
  slow: { testRegex: SLOW },
};

module.exports = {
  projects: Object.entries(TIERS).map(([displayName, files]) => ({
    displayName,
    ...shared,
    ...files,
    transform: {
      '\\.ts$|-package\\.js$': [
        '<rootDir>/test/support/transformer.cjs',
        { built: displayName !== 'unit' },
      ],
    },
  })),
  testSequencer: '<rootDir>/test/support/sequencer.cjs',
  // One more than the cores, since many end-to-end tests wait.
  maxWorkers: 3,
  testTimeout: 120_000 * Math.max(1, Number(process.env.FUZZ ?? 1)),
};
