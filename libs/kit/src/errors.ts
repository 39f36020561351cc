/** A mistake in what the user gave. The message names the place, the cause and the fix. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

export function isInputError(error: unknown): error is InputError {
  return error instanceof InputError;
}

/** A rule that the code must keep has been broken, so no figure after it could be trusted. */
export class InvariantError extends Error {
  override readonly name = 'InvariantError';
}

export function invariant(holds: boolean, rule: string): asserts holds {
  if (!holds) throw new InvariantError(`broken rule: ${rule}`);
}

/** A thrown error loses its class between threads, so an InputError travels as data. */
export type Sealed<T> = { value: T } | { refusal: string };

export async function seal<T>(work: () => Promise<T>): Promise<Sealed<T>> {
  try {
    return { value: await work() };
  } catch (error) {
    if (isInputError(error)) return { refusal: error.message };
    throw error;
  }
}

export function unseal<T>(sealed: Sealed<T>): T {
  if ('refusal' in sealed) throw new InputError(sealed.refusal);
  return sealed.value;
}
