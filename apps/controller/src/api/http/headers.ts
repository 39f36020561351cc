import { createHash } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Problem } from '../../core/answer';
import { LIMITS } from '../../core/limits';
import type { Idempotency } from '../../store/jobs/commands';

/** A request header: how the API's description shows it, and what a handler gets for it. */
export interface HeaderInput<T> {
  name: string;
  schema: z.ZodType;
  read(request: FastifyRequest): T;
}

const keySchema = z
  .string()
  .max(LIMITS.keyLength)
  .regex(/^[ -~]+$/);

/** An Idempotency-Key, and the call that it came with. */
export class IdempotencyKey {
  constructor(
    private readonly header: unknown,
    private readonly call: unknown[],
  ) {}

  /**
   * `meaning` is the checked body, so that spacing and the order of keys make no difference.
   * A malformed key is refused only here, after what else may be wrong with the call.
   */
  for(meaning?: unknown): Idempotency {
    const { data: key } = keySchema.safeParse(this.header);
    if (key === undefined) {
      throw new Problem(
        'invalid-input',
        `Idempotency-Key must be 1 to ${LIMITS.keyLength} ASCII characters, such as a UUID`,
      );
    }
    const asked = JSON.stringify([...this.call, meaning]);
    return { key, fingerprint: createHash('sha256').update(asked).digest('base64url') };
  }
}

export const idempotencyKey: HeaderInput<IdempotencyKey | undefined> = {
  name: 'Idempotency-Key',
  schema: keySchema.optional().describe('A repeat with the same key gets the first answer'),
  read(request) {
    const header = request.headers['idempotency-key'];
    if (header === undefined) return undefined;
    return new IdempotencyKey(header, [request.method, request.routeOptions.url, request.params]);
  },
};

export function textHeader(name: string, description: string): HeaderInput<string | undefined> {
  return {
    name,
    schema: z.string().optional().describe(description),
    read: (request) => request.headers[name.toLowerCase()]?.toString(),
  };
}

/** The headers of a route that checks its own preconditions. */
export const conditional = {
  ifMatch: textHeader('If-Match', 'Only if it has one of these ETags; `*` if it exists'),
  ifNoneMatch: textHeader(
    'If-None-Match',
    'Only if it has none of these ETags; `*` if it does not exist',
  ),
};

/** The headers of a route that may be repeated safely. */
export const keyed = { key: idempotencyKey };
