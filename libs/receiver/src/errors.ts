/** The title cannot be received. The message says why. */
export class ReceptionError extends Error {
  override readonly name = 'ReceptionError';
}

/** No answer came from the controller. */
export class ControllerSilence extends ReceptionError {}

/** The controller answered with a problem document, which is `body`. */
export class ControllerRefusal extends ReceptionError {
  constructor(
    readonly status: number,
    readonly body: string,
    detail: string,
  ) {
    super(detail);
  }
}

/** Whether the same call may work in a moment. */
export function isPassing(error: unknown): boolean {
  if (error instanceof ControllerRefusal) return error.status === 429 || error.status >= 500;
  return error instanceof ControllerSilence;
}
