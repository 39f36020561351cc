import { createHash } from 'node:crypto';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { checkDocument, quoted } from '@cellcast/scenario';
import { type Answer, isTemporary, Problem, problem } from '../core/answer';
import type { Idempotency } from '../jobs/commands';
import { LIMITS } from '../core/limits';
import type { AreaRecord } from '../network/network';
import type { Session } from '../store/store-connection';

export type Request = FastifyRequest<{ Params: Record<string, string> }>;
export type Reply = FastifyReply;
export type Sendable = Answer | { status: number; body: Buffer };

const KEY = new RegExp(`^[ -~]{1,${LIMITS.keyLength}}$`);

export function send(reply: Reply, answer: Sendable): void {
  const { status, body } = answer;
  if (isTemporary(answer)) reply.header('retry-after', '1');
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 204) return void reply.code(status).send();
  const type =
    status < 400 ? 'application/json; charset=utf-8' : 'application/problem+json; charset=utf-8';
  void reply.code(status).header('content-type', type).send(body);
}

export function bodyOf<T>(schema: z.ZodType<T>, body: unknown): T {
  return checkDocument(schema, body ?? {}, () => 'body');
}

export function queryOf<T>(schema: z.ZodType<T>, { query }: Request): T {
  return checkDocument(schema, { ...(query as object) }, () => 'query');
}

/** `meaning` is the checked body, so that spacing and the order of keys make no difference. */
export function idempotencyOf(request: Request, meaning?: unknown): Idempotency | undefined {
  const key = request.headers['idempotency-key'];
  if (key === undefined) return undefined;
  if (typeof key !== 'string' || !KEY.test(key)) {
    throw new Problem(
      'invalid-input',
      `Idempotency-Key must be 1 to ${LIMITS.keyLength} ASCII characters, such as a UUID`,
    );
  }
  const asked = JSON.stringify([request.method, request.routeOptions.url, request.params, meaning]);
  return { key, fingerprint: createHash('sha256').update(asked).digest('base64url') };
}

export function unknownArea(id: string): Answer {
  return problem('unknown-area', `there is no area ${quoted(id)}; GET /v1/areas lists them`);
}

/** Another process may have added the area a moment ago. */
export async function areaNamed({ directory }: Session, id: string): Promise<AreaRecord> {
  if (!directory.area(id)) await directory.refresh();
  const area = directory.area(id);
  if (!area) throw new Problem(unknownArea(id));
  return area;
}
