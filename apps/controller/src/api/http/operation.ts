import type { z } from 'zod';
import type { DocumentOf } from '@cellcast/wire';
import type { InputSchemas, WithBody, WithHeaders, WithParams, WithQuery } from './input.pipe';
import type { Permission } from './permissions';
import type { OpenStream, RawContent, Serialized, Spliced, WithStatus } from './results';

export type HttpMethod = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
/** As OpenAPI writes it: `GET /v1/videos/{id}`. */
export type RouteName = `${HttpMethod} /${string}`;

/** What every route declares, a page too. */
export interface RouteDeclaration {
  route: RouteName;
  method: HttpMethod;
  path: string;
  /** The path as Fastify, the metrics and the log write it: `/v1/videos/:id`. */
  pattern: string;
  permission: Permission;
}

/** What stands in `@Route`. */
export interface OperationOptions extends InputSchemas {
  id: string;
  summary: string;
  permission: Permission;
  /** By status: a JSON shape, another media type, or null for no content. */
  answers: Record<number, z.ZodType | `${string}/${string}` | null>;
}

/** A route of the API's description. */
export type Operation = RouteDeclaration & OperationOptions;

export function isOperation(route: RouteDeclaration): route is Operation {
  return 'answers' in route;
}

type ParamNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Name | ParamNames<Rest>
  : never;

type InputOf<Name, Options> = WithParams<ParamNames<Name>> &
  (Options extends { body: infer Schema } ? WithBody<Schema> : unknown) &
  (Options extends { query: infer Schema } ? WithQuery<Schema> : unknown) &
  (Options extends { headers: infer Inputs } ? WithHeaders<Inputs> : unknown);

type NoContent = ReturnType<() => void>;

type ValueOf<Shape> = Shape extends z.ZodType
  ? DocumentOf<Shape>
  : Shape extends null
    ? NoContent
    : Shape extends 'text/event-stream'
      ? OpenStream
      : RawContent;

/** A bare value will do only where the route has one status. */
type ResultOf<Answers> =
  | Serialized<ValueOf<Answers[keyof Answers]>>
  | Extract<ValueOf<Answers[keyof Answers]>, RawContent>
  | WithStatus<keyof Answers & number, ValueOf<Answers[keyof Answers]>>
  | {
      [Status in keyof Answers]: [keyof Answers] extends [Status]
        ? ValueOf<Answers[Status]> | Spliced<ValueOf<Answers[Status]>>
        : never;
    }[keyof Answers];

/** A method that takes no more than a route's checked input, and returns one of its answers. */
export type RouteHandler<Name, Options extends OperationOptions> = (
  input: InputOf<Name, Options>,
) => ResultOf<Options['answers']> | Promise<ResultOf<Options['answers']>>;
