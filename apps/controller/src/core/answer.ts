/** An HTTP status and its JSON body. Bodies are made once, by the area's owner, and never parsed. */
export interface Answer {
  status: number;
  body: string;
}

export const PROBLEMS = {
  'invalid-input': [400, 'Invalid input'],
  'bad-position': [400, 'No such position in the video'],
  unauthorized: [401, 'A token is needed'],
  forbidden: [403, 'This token may not do that'],
  'cross-site': [403, 'Request from another site'],
  'not-found': [404, 'No such route'],
  'unknown-area': [404, 'No such area'],
  'unknown-cell': [404, 'No such cell'],
  'unknown-fault': [404, 'No such fault'],
  'unknown-file': [404, 'No such file'],
  'unknown-watch': [404, 'No such watch'],
  'unknown-video': [404, 'No such video'],
  'unknown-viewer': [404, 'No such viewer'],
  'method-not-allowed': [405, 'The route does not take this method'],
  timeout: [408, 'The request came too slowly'],
  conflict: [409, 'Conflict'],
  'duplicate-id': [409, 'The id is taken'],
  'limit-reached': [409, 'A limit is reached'],
  'not-sending': [409, 'The controller sends no packets'],
  'bad-media': [409, "The title's files cannot be read"],
  changed: [412, 'A precondition does not hold'],
  'too-large': [413, 'Too large'],
  'not-json': [415, 'The body must be JSON'],
  'coded-body': [415, 'The body must not be compressed'],
  'bad-range': [416, 'No such bytes in the file'],
  'key-reused': [422, 'The Idempotency-Key belongs to another request'],
  'no-coverage': [422, 'The viewer is out of coverage'],
  overloaded: [429, 'Too many requests'],
  internal: [500, 'Internal error'],
  'area-failed': [503, 'The area cannot be opened'],
  'cell-down': [503, 'The cell is down'],
  'cell-full': [503, 'The cell is full'],
  'viewer-limit': [503, 'Too many viewers'],
  unavailable: [503, 'Unavailable'],
  unconfirmed: [503, 'The outcome is not known'],
} as const;
export type ProblemCode = keyof typeof PROBLEMS;

export const NO_CONTENT: Answer = { status: 204, body: '' };

export function json(value: unknown, status = 200): Answer {
  return { status, body: JSON.stringify(value) };
}

/** An RFC 9457 problem document. */
export function problem(code: ProblemCode, detail: string, more?: object): Answer {
  const [status, title] = PROBLEMS[code];
  return json(
    { type: `urn:cellcast:problem:${code}`, title, status, detail, code, ...more },
    status,
  );
}

export function isTemporary({ status }: Pick<Answer, 'status'>): boolean {
  return status === 429 || status === 503;
}

export const NOT_SENDING = problem(
  'not-sending',
  'this controller carries no video; start it with --flute 127.0.0.1:40000',
);

export class Problem extends Error {
  readonly answer: Answer;

  constructor(answer: Answer);
  constructor(code: ProblemCode, detail: string);
  constructor(what: Answer | ProblemCode, detail = '') {
    super(detail);
    this.answer = typeof what === 'string' ? problem(what, detail) : what;
  }
}

/** One line an answer; JSON text holds no line break of its own. */
export function encodeAnswers(answers: readonly Answer[]): string {
  return answers.map(({ status, body }) => `${status}${body}`).join('\n');
}

export function decodeAnswers(text: string): Answer[] {
  return text
    .split('\n')
    .map((line) => ({ status: Number(line.slice(0, 3)), body: line.slice(3) }));
}
