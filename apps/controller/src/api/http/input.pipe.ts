import type { PipeTransform } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { checkDocument } from '@cellcast/scenario';
import type { HeaderInput } from './headers';

/** A body that is checked in a way of its own. `schema` is what the API's description shows. */
export interface CustomBody<T> {
  schema: z.ZodType;
  check(body: unknown, params: Record<string, string>): T;
}

export type BodySchema<T = unknown> = z.ZodType<T> | CustomBody<T>;
export type HeaderInputs = Record<string, HeaderInput<unknown>>;

export interface InputSchemas {
  body?: BodySchema;
  query?: z.ZodType;
  /** By the names under which the handler gets them. */
  headers?: HeaderInputs;
}

// The parts of a handler's one argument.

export interface WithParams<Name extends string> {
  params: Record<Name, string>;
}

export interface WithBody<Schema> {
  body: Schema extends CustomBody<infer T> ? T : z.output<Schema>;
}

export interface WithQuery<Schema> {
  query: z.output<Schema>;
}

export interface WithHeaders<Inputs> {
  headers: { [Name in keyof Inputs]: Inputs[Name] extends HeaderInput<infer T> ? T : never };
}

export function checkBody<T>(schema: z.ZodType<T>, body: unknown): T {
  return checkDocument(schema, body ?? {}, () => 'body');
}

/** Turns a request into its handler's argument, which holds only what the route declares. */
export class InputPipe implements PipeTransform<FastifyRequest, object> {
  private readonly checkBody?: CustomBody<unknown>['check'];
  private readonly query?: z.ZodType;
  private readonly headers: [string, HeaderInput<unknown>][];

  constructor({ body, query, headers = {} }: InputSchemas) {
    this.checkBody = body instanceof z.ZodType ? (given) => checkBody(body, given) : body?.check;
    this.query = query;
    this.headers = Object.entries(headers);
  }

  transform(request: FastifyRequest): object {
    const params = request.params as Record<string, string>;
    if (params['*'] !== undefined) params.path = params['*'];
    const headers: Record<string, unknown> = {};
    for (const [name, header] of this.headers) headers[name] = header.read(request);
    return {
      params,
      headers,
      query:
        this.query && checkDocument(this.query, { ...(request.query as object) }, () => 'query'),
      body: this.checkBody?.(request.body, params),
    };
  }
}
