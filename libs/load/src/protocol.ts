import type { DemandRequest, PlaybackEvent } from '@cellcast/demand';
import type { Video } from '@cellcast/video';
import type { AdmissionDocument, BatchDocument, ProblemDocument } from '@cellcast/wire';
import type { HttpAnswer, Call } from './connections';

/** The most requests that the controller takes in one batch. */
export const MAX_BATCH = 1000;

/** An admitted viewer, or the kind of error that its request met. */
export type Admission = { readonly id: string } | string;

export function requestCall(
  requests: readonly DemandRequest[],
  videos: readonly Video[],
  batched: boolean,
): Call {
  const bodies = requests.map(({ video, area, cell, quality, from }) => ({
    video: videos[video].id,
    area,
    cell,
    quality,
    from,
  }));
  return batched
    ? { method: 'POST', path: '/v1/requests/batch', body: { requests: bodies } }
    : { method: 'POST', path: '/v1/requests', body: bodies[0] };
}

export function eventCall(viewer: string, { kind, position }: PlaybackEvent): Call {
  const path = `/v1/requests/${encodeURIComponent(viewer)}`;
  if (kind === 'leave') return { method: 'DELETE', path };
  return { method: 'POST', path: `${path}/${kind}`, body: { position } };
}

/** An answer's JSON, or nothing of it if a proxy or another server sent something else. */
export function documentOf<T extends object>(answer: HttpAnswer): Partial<T> {
  try {
    return (JSON.parse(answer.text()) as Partial<T> | null) ?? {};
  } catch {
    return {};
  }
}

function errorKind(status: number, { code }: Partial<ProblemDocument>): string {
  return typeof code === 'string' && /^[\w-]{1,40}$/.test(code) ? `${status} ${code}` : `${status}`;
}

/** The kind of error that a call met, such as `429 overloaded` or `timeout`, if any. */
export function failureOf(outcome: HttpAnswer | string): string | undefined {
  if (typeof outcome === 'string') return outcome;
  return outcome.status < 300 ? undefined : errorKind(outcome.status, documentOf(outcome));
}

/** One admission for each of a call's `count` requests. */
export function admissionsOf(
  outcome: HttpAnswer | string,
  count: number,
  batched: boolean,
): Admission[] {
  const all = (admission: Admission): Admission[] => new Array<Admission>(count).fill(admission);
  const failure = failureOf(outcome);
  if (failure !== undefined) return all(failure);
  const answer = outcome as HttpAnswer;
  if (!batched) {
    if (answer.status !== 201) return all('unexpected-answer');
    // Most viewers never act again, so the body is read only if the id is wanted.
    return all({
      get id() {
        return String(documentOf<AdmissionDocument>(answer).id);
      },
    });
  }
  const { results } = documentOf<BatchDocument>(answer);
  if (!Array.isArray(results) || results.length !== count) return all('unexpected-answer');
  return results.map((result) =>
    result.status === 201
      ? { id: String((result as AdmissionDocument).id) }
      : errorKind(result.status, result),
  );
}
