module.exports = {
  testEnvironment: 'node',
  roots: ['<rootDir>'],
  testMatch: ['**/*.spec.ts'],
  modulePathIgnorePatterns: ['<rootDir>/dist/'],
  moduleNameMapper: { '^@cellcast/([\\w-]+)$': '<rootDir>/libs/$1/src' },
  transform: {
    '\\.ts$': [
      '<rootDir>/test/support/transformer.cjs',
      {
        jsc: {
          target: 'es2022',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true },
        },
      },
    ],
  },
  // Globals are slow to reach from Jest's sandbox, and the models use these in their inner loops.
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
  testSequencer: '<rootDir>/test/support/sequencer.cjs',
  maxWorkers: 2,
  testTimeout: 120_000,
};
