import { z } from 'zod';
import {
  createDocument,
  type ZodOpenApiOperationObject,
  type ZodOpenApiPathsObject,
} from 'zod-openapi';
import { VERSION } from '../../core/version';
import { problem } from '../http/documents';
import type { Operation } from '../http/operation';
import { tokensFor } from '../http/permissions';

function described(operation: Operation): ZodOpenApiOperationObject {
  const { id, summary, path, permission, body, query, headers, answers } = operation;
  const names = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => [name, z.string()]);
  const headerFields = Object.values(headers ?? {}).map(({ name, schema }) => [name, schema]);
  const tokens = tokensFor(permission);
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
    description: tokens && `Where tokens are set, it needs the ${tokens.join(' or ')} token.`,
    tags: [/^\/v1\/(requests|videos|areas|watches)/.exec(path)?.[1] ?? 'monitoring'],
    security: tokens ? [{ token: [] }, {}] : [],
    requestParams: {
      path: z.object(Object.fromEntries(names)),
      ...(query && { query: query as z.ZodObject }),
      ...(headers && { header: z.object(Object.fromEntries(headerFields)) }),
    },
    requestBody: body && {
      content: { 'application/json': { schema: body instanceof z.ZodType ? body : body.schema } },
    },
    responses: {
      ...Object.fromEntries(responses),
      default: {
        description: 'A refusal. A 429 or 503 carries Retry-After.',
        content: { 'application/problem+json': { schema: problem } },
      },
    },
  };
}

export function openApiDocument(operations: readonly Operation[]): object {
  const paths: ZodOpenApiPathsObject = {};
  for (const operation of operations) {
    const { method, path } = operation;
    paths[path] = { ...paths[path], [method.toLowerCase()]: described(operation) };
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
