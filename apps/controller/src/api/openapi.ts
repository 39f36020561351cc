import { z } from 'zod';
import {
  createDocument,
  type ZodOpenApiOperationObject,
  type ZodOpenApiPathsObject,
} from 'zod-openapi';
import { LIMITS } from '../core/limits';
import { VERSION } from '../core/version';
import { rolesFor } from './access';
import * as bodies from './bodies';
import * as documents from './documents';

export interface Operation {
  route: `${'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'} /${string}`;
  id: string;
  summary: string;
  body?: z.ZodType;
  query?: z.ZodType;
  headers?: z.ZodObject;
  /** By status: a JSON shape, another media type, or null for no content. */
  answers: Record<number, z.ZodType | string | null>;
}

const keyed = z.object({
  'Idempotency-Key': z
    .string()
    .max(LIMITS.keyLength)
    .optional()
    .describe('A repeat with the same key gets the first answer'),
});
const viewHeaders = keyed.extend({
  Prefer: z.literal('return=minimal').optional().describe('Leaves out how to receive the video'),
});
const batch = z.strictObject({
  requests: z.array(bodies.viewBody).min(1).max(LIMITS.batchRequests),
});
const { page, reception, video, area, areaStatus, plan, fault } = documents;
const { settingsBody, pageQuery, longPageQuery } = bodies;
const played = { 200: reception, 204: null };

// prettier-ignore
export const OPERATIONS: Operation[] = [
  { route: 'POST /v1/requests', id: 'requestVideo', summary: 'Admit a viewer; answered once it is scheduled and stored',
    body: bodies.viewBody, headers: viewHeaders, answers: { 201: z.union([reception, documents.briefReception]) } },
  { route: 'POST /v1/requests/batch', id: 'requestBatch', summary: 'Admit many viewers, with a result for each',
    body: batch, headers: viewHeaders, answers: { 200: documents.batchResults } },
  { route: 'GET /v1/requests/{id}', id: 'getViewer', summary: 'Look a viewer up', answers: { 200: reception } },
  { route: 'DELETE /v1/requests/{id}', id: 'leave', summary: 'The viewer leaves', headers: keyed, answers: { 204: null } },
  { route: 'POST /v1/requests/{id}/pause', id: 'pause', summary: 'The viewer pauses', headers: keyed, answers: played },
  { route: 'POST /v1/requests/{id}/resume', id: 'resume', summary: 'The viewer plays on, from where it paused or from a position',
    body: bodies.resumeBody, headers: keyed, answers: played },
  { route: 'POST /v1/requests/{id}/seek', id: 'seek', summary: 'The viewer plays from a position',
    body: bodies.seekBody, headers: keyed, answers: played },

  { route: 'GET /v1/videos', id: 'listVideos', summary: 'The catalogue', query: pageQuery, answers: { 200: page(video) } },
  { route: 'POST /v1/videos', id: 'addVideo', summary: 'Add a video; the areas then replan', body: bodies.videoBody, answers: { 201: video } },
  { route: 'GET /v1/videos/{id}', id: 'getVideo', summary: 'One video', answers: { 200: video } },
  { route: 'PUT /v1/videos/{id}', id: 'putVideo', summary: 'Add or replace a video',
    body: z.strictObject(bodies.videoBody.shape).partial({ id: true }), answers: { 200: video, 201: video } },
  { route: 'DELETE /v1/videos/{id}', id: 'removeVideo', summary: 'Remove a video; its viewers watch to the end', answers: { 204: null } },

  { route: 'GET /v1/areas', id: 'listAreas', summary: 'The MBSFN areas', query: pageQuery, answers: { 200: page(area) } },
  { route: 'POST /v1/areas', id: 'addArea', summary: "Add an area with the scenario's settings", body: bodies.areaBody, answers: { 201: area } },
  { route: 'GET /v1/areas/{id}', id: 'getArea', summary: 'Its settings and meters; "default" is the first area', answers: { 200: areaStatus } },
  { route: 'PATCH /v1/areas/{id}', id: 'changeArea', summary: 'Change its settings and replan', body: settingsBody, answers: { 200: areaStatus } },
  { route: 'DELETE /v1/areas/{id}', id: 'removeArea', summary: 'Remove an area with its viewers', answers: { 204: null } },
  { route: 'GET /v1/areas/{id}/plan', id: 'getPlan', summary: 'The plan in force', query: longPageQuery, answers: { 200: plan } },
  { route: 'POST /v1/areas/{id}/plan', id: 'replan', summary: 'Make a plan, with other settings if given, and put it in force',
    body: settingsBody, answers: { 200: plan } },
  { route: 'POST /v1/areas/{id}/plan/preview', id: 'previewPlan', summary: 'What other settings would cost; changes nothing',
    body: settingsBody, answers: { 200: documents.preview } },
  { route: 'GET /v1/areas/{id}/channels', id: 'listChannels', summary: 'What is on the air', query: longPageQuery, answers: { 200: documents.channels } },
  { route: 'GET /v1/areas/{id}/cache', id: 'listCached', summary: 'What is cached', query: longPageQuery, answers: { 200: documents.cache } },
  { route: 'GET /v1/areas/{id}/history', id: 'getHistory', summary: 'Cost and bandwidth over time',
    query: bodies.historyQuery, answers: { 200: documents.history } },
  { route: 'GET /v1/areas/{id}/timeline', id: 'getTimeline', summary: "One video's latest transmissions and viewers",
    query: bodies.timelineQuery, answers: { 200: documents.timeline } },
  { route: 'GET /v1/areas/{id}/faults', id: 'listFaults', summary: 'The faults in force', query: pageQuery, answers: { 200: page(fault) } },
  { route: 'POST /v1/areas/{id}/faults', id: 'addFault', summary: 'Lose a cache, take a cell down, or cut the cap',
    body: bodies.faultBody, headers: keyed, answers: { 201: fault } },
  { route: 'DELETE /v1/areas/{id}/faults/{faultId}', id: 'mendFault', summary: 'Mend a fault', headers: keyed, answers: { 204: null } },

  { route: 'GET /v1/info', id: 'getInfo', summary: 'What kind of controller this is', answers: { 200: documents.info } },
  { route: 'GET /v1/status', id: 'getStatus', summary: "Each area's cost against plain unicast, its plan and the bound", answers: { 200: documents.status } },
  { route: 'GET /v1/events', id: 'streamEvents', summary: 'Server-sent events', query: bodies.eventsQuery, answers: { 200: 'text/event-stream' } },
  { route: 'GET /metrics', id: 'getMetrics', summary: 'Prometheus metrics of this process and the areas that it writes', answers: { 200: 'text/plain' } },
  { route: 'GET /healthz', id: 'isAlive', summary: 'Whether the process runs', answers: { 200: documents.probe } },
  { route: 'GET /readyz', id: 'isReady', summary: 'Whether it can do its work; 503 says why not', answers: { 200: documents.probe } },
];

function described(operation: Operation, method: string, path: string): ZodOpenApiOperationObject {
  const { id, summary, body, query, headers, answers } = operation;
  const names = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => [name, z.string()]);
  const roles = rolesFor(method, path.replace(/\{(\w+)\}/g, ':$1'));
  const responses = Object.entries(answers).map(([status, shape]) => {
    if (shape === null) return [status, { description: 'Done' }];
    const content =
      typeof shape === 'string'
        ? { [shape]: { schema: z.string() } }
        : { 'application/json': { schema: shape } };
    return [status, { description: status === '201' ? 'Stored' : 'Done', content }];
  });
  return {
    operationId: id,
    summary,
    description: roles && `Where tokens are set, it needs the ${roles.join(' or ')} token.`,
    tags: [/^\/v1\/(requests|videos|areas)/.exec(path)?.[1] ?? 'monitoring'],
    security: roles ? [{ token: [] }, {}] : [],
    requestParams: {
      path: z.object(Object.fromEntries(names)),
      ...(query && { query: query as z.ZodObject }),
      ...(headers && { header: headers }),
    },
    requestBody: body && { content: { 'application/json': { schema: body } } },
    responses: {
      ...Object.fromEntries(responses),
      default: {
        description: 'A refusal. A 429 or 503 carries Retry-After.',
        content: { 'application/problem+json': { schema: documents.problem } },
      },
    },
  };
}

export function openApiDocument(): object {
  const paths: ZodOpenApiPathsObject = {};
  for (const operation of OPERATIONS) {
    const [method, path] = operation.route.split(' ');
    paths[path] = { ...paths[path], [method.toLowerCase()]: described(operation, method, path) };
  }
  return createDocument({
    openapi: '3.1.0',
    info: {
      title: 'Cellcast',
      version: VERSION,
      description:
        "Schedules video on demand over LTE multicast and unicast. Times are seconds on each area's own clock.",
    },
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    paths,
  });
}
