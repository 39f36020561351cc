const TOKEN_KEY = 'cellcast-token';
const READ_TIMEOUT_MS = 5000;
const PLAN_TIMEOUT_MS = 120_000;

/** The controller answered, with a problem. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }
}

export function needsToken(error: unknown): boolean {
  return error instanceof ApiError && (error.status === 401 || error.status === 403);
}

export function causeOf(error: unknown): string {
  return error instanceof ApiError ? error.message : 'the controller does not answer';
}

export const token = {
  get: (): string | null => sessionStorage.getItem(TOKEN_KEY),
  set: (value: string): void => sessionStorage.setItem(TOKEN_KEY, value),
};

/** Paths are relative, so a proxy may add a prefix. */
async function send(method: string, path: string, body?: object): Promise<Response> {
  const response = await fetch(`v1/${path}`, {
    method,
    // It must outlive a page that is being closed.
    keepalive: method === 'DELETE',
    body: body && JSON.stringify(body),
    headers: {
      ...(body && { 'content-type': 'application/json' }),
      ...(token.get() && { authorization: `Bearer ${token.get()}` }),
    },
    signal: AbortSignal.timeout(body ? PLAN_TIMEOUT_MS : READ_TIMEOUT_MS),
  });
  if (response.ok) return response;
  const problem = (await response.json().catch(() => ({}))) as { detail?: string };
  throw new ApiError(response.status, problem.detail ?? `the answer was ${response.status}`);
}

/** Gets `path`, or posts `body` to it. */
export async function call<T>(path: string, body?: object): Promise<T> {
  return (await (await send(body ? 'POST' : 'GET', path, body)).json()) as T;
}

export async function remove(path: string): Promise<void> {
  await send('DELETE', path);
}

export function areaPath(area: string, rest: string): string {
  return `areas/${encodeURIComponent(area)}/${rest}`;
}
