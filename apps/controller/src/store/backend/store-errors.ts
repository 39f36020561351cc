import { InputError } from '@cellcast/kit';

/** The store as a whole cannot do its work, for now. */
export class StoreError extends Error {
  /** `reason` may be shown to anyone, so it names no host or path. `detail` is for the log. */
  constructor(
    readonly reason: string,
    readonly detail = reason,
  ) {
    super(detail === reason ? reason : `${reason} (${detail})`);
  }
}

/** The store can be read but took nothing of a write, as when it is full. */
export class WritesRefusedError extends StoreError {}

/** Waiting will not help, so at the start it ends the process. */
export class UnusableStoreError extends InputError {
  constructor(
    readonly reason: string,
    message: string,
  ) {
    super(message);
  }
}

export const UNREACHABLE = 'the store cannot be reached';

/** Why there is no store, in words that any client may see. */
export function reasonOf(failure: Error | undefined): string {
  if (failure instanceof StoreError || failure instanceof UnusableStoreError) return failure.reason;
  return failure ? 'the store cannot be used; see the log' : UNREACHABLE;
}
