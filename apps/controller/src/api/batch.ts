import { z } from 'zod';
import type { ViewRequest } from '@cellcast/area';
import { sumOf } from '@cellcast/kit';
import { type Answer, isTemporary, problem } from '../core/answer';
import type { Idempotency } from '../jobs/commands';
import type { Dispatcher } from '../jobs/dispatcher';
import type { NetworkRegistry } from '../network/registry';
import type { AreaRecord } from '../network/network';
import { newRequestId } from '../core/request-ids';
import type { Session } from '../store/store-connection';
import { type ViewBody, viewBody } from './bodies';
import { type Sendable, unknownArea } from './http';

const RESULTS_PER_PIECE = 50;

interface AreaShare {
  key: string;
  /** Where its requests stand in the batch. */
  places: number[];
  requests: ViewRequest[];
}

interface DividedBatch {
  /** Filled in so far where a request is refused outright. */
  results: Answer[];
  shares: AreaShare[];
}

interface BatchOptions {
  once?: Idempotency;
  minimal?: boolean;
}

const quickViewBody = z.compile(viewBody, { strict: true });

/** The checked request, or the refusal of it. */
export function checkView(body: unknown, index?: number): ViewBody | Answer {
  const { data, error } = quickViewBody.safeParse(body);
  if (data) return data;
  const { path, message } =
    error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0];
  const place =
    index === undefined
      ? ['body', ...path].join(': ')
      : [`body: requests[${index}]`, ...path].join('.');
  return problem('invalid-input', `${place}: ${message}`);
}

function isGiven<T>(value: T | null | undefined): value is T {
  return value !== undefined && value !== null;
}

function textOf(id: ViewBody['area']): string | undefined {
  return isGiven(id) ? String(id) : undefined;
}

export function areaOf(
  directory: NetworkRegistry,
  { area, cell }: ViewBody,
): AreaRecord | undefined {
  return directory.areaFor(textOf(area), textOf(cell));
}

export function viewRequestOf(
  { video, cell, quality, from, sinrDb }: ViewBody,
  areaKey: string,
): ViewRequest {
  const request: ViewRequest = { id: newRequestId(areaKey), video: String(video) };
  // Most requests have none of these, and even an undefined field slows JSON.stringify.
  if (isGiven(cell)) request.cell = String(cell);
  if (isGiven(quality)) request.quality = quality;
  if (isGiven(from)) request.from = from;
  if (isGiven(sinrDb)) request.sinrDb = sinrDb;
  return request;
}

/** Gives each area its share of a batch, and puts the answers back in the batch's order. */
export function runBatch(
  { directory, dispatcher }: Session,
  items: (ViewBody | Answer)[],
  options: BatchOptions,
): Promise<Sendable> {
  // This is not async, so that the items are not kept while the batch waits.
  const start = (): Promise<Sendable> =>
    submitShares(dispatcher, divide(directory, items), options);
  const isStale = items.some((item) => 'video' in item && !areaOf(directory, item));
  return isStale ? directory.refresh().then(start) : start();
}

function divide(directory: NetworkRegistry, items: (ViewBody | Answer)[]): DividedBatch {
  const results = new Array<Answer>(items.length);
  const shares = new Map<string, AreaShare>();
  items.forEach((item, place) => {
    const area = 'video' in item && areaOf(directory, item);
    if (!area) {
      results[place] = 'video' in item ? unknownArea(String(item.area)) : item;
      return;
    }
    let share = shares.get(area.key);
    if (!share) shares.set(area.key, (share = { key: area.key, places: [], requests: [] }));
    share.places.push(place);
    share.requests.push(viewRequestOf(item, area.key));
  });
  return { results, shares: [...shares.values()] };
}

async function submitShares(
  dispatcher: Dispatcher,
  { results, shares }: DividedBatch,
  { once, minimal }: BatchOptions,
): Promise<Sendable> {
  const [first, ...others] = shares;
  let refusal: Answer | undefined;
  let taken = false;
  const submit = async ({ key, places, requests }: AreaShare): Promise<void> => {
    // Each area stores its own part of the answer, under a key of its own.
    const own = once && key !== first.key ? { ...once, key: `${once.key}\n${key}` } : once;
    const answers = await dispatcher.submit(key, {
      op: 'view',
      requests,
      once: own,
      minimal,
      listed: true,
    });
    places.forEach((place, i) => (results[place] = answers[i] ?? answers[0]));
    if (answers.length === 1 && refusesCommand(answers[0])) refusal ??= answers[0];
    else taken = true;
  };
  if (once && first) {
    // The first area settles whose key it is, before any other acts on it.
    await submit(first);
    if (refusal) return refusal;
    await Promise.all(others.map(submit));
  } else {
    await Promise.all(shares.map(submit));
  }
  if (refusal && !taken) return refusal;
  return { status: 200, body: resultsDocument(results) };
}

/** Written in pieces, since one string of this size is slow to allocate and gets copied twice more. */
function resultsDocument(results: Answer[]): Buffer {
  const pieces = ['{"results":['];
  for (let start = 0; start < results.length; start += RESULTS_PER_PIECE) {
    const some = results.slice(start, start + RESULTS_PER_PIECE);
    pieces.push(some.map(({ body }) => body).join(','), ',');
  }
  pieces[pieces.length - 1] = ']}';
  const bytes = sumOf(pieces, (piece) => Buffer.byteLength(piece));
  // Plain ASCII, which is the rule, can be copied instead of encoded.
  const encoding = bytes === sumOf(pieces, ({ length }) => length) ? 'latin1' : 'utf8';
  const document = Buffer.allocUnsafe(bytes);
  pieces.reduce((offset, piece) => offset + document.write(piece, offset, encoding), 0);
  return document;
}

/** Whether the controller turned the command away, rather than the network a viewer. */
function refusesCommand(answer: Answer): boolean {
  if (answer.status !== 422 && !isTemporary(answer)) return false;
  return !(JSON.parse(answer.body) as { blocked?: boolean }).blocked;
}
