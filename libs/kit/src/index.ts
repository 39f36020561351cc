import * as errors from './errors';
import * as numbers from './numbers';

export * from './clock';
export * from './errors';
export * from './format';
export * from './groups';
export * from './hash';
export * from './heap';
export * from './numbers';
export * from './parts';
export * from './random';
export * from './statistics';
export * from './wording';

// `export *` compiles to getters, which are slow in the inner loops that use these.
export const { BITS_PER_BYTE, BITS_PER_MEGABIT, firstIndex } = numbers;
export const invariant: typeof errors.invariant = errors.invariant;
