import type { ServerResponse } from 'node:http';
import type { FastifyReply } from 'fastify';
import { type Answer, isTemporary } from '../../core/answer';

const JSON_TYPE = 'application/json; charset=utf-8';

export function sendAnswer(reply: FastifyReply, answer: Answer): void {
  const { status, body } = answer;
  if (isTemporary(answer)) reply.header('retry-after', '1');
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 415 && body.includes('coded-body')) reply.header('accept-encoding', 'identity');
  if (status === 204) return void reply.code(status).send();
  const type = status < 400 ? JSON_TYPE : 'application/problem+json; charset=utf-8';
  void reply.code(status).header('content-type', type).send(body);
}

/** What a handler returns where a plain value, sent as JSON with the route's one status, will not do. */
export abstract class HttpResult {
  get isRefusal(): boolean {
    return false;
  }

  get etag(): string | undefined {
    return undefined;
  }

  abstract sendTo(reply: FastifyReply): void;
}

/** The JSON text of a `T`, or of a refusal, as an area's owner made it. It is sent without being parsed. */
export class Serialized<T> extends HttpResult {
  /** Only for the compiler. */
  declare readonly document?: [T];

  constructor(readonly answer: Answer) {
    super();
  }

  override get isRefusal(): boolean {
    return this.answer.status >= 400;
  }

  sendTo(reply: FastifyReply): void {
    sendAnswer(reply, this.answer);
  }
}

type SplicedFields<T> = {
  [Key in keyof T]: T[Key] extends (infer Item)[] ? (Item | Serialized<Item>)[] : T[Key];
};

/** A `T` whose lists may hold answers that are JSON text already. */
export class Spliced<T> extends HttpResult {
  /** Only for the compiler. */
  declare readonly splicedDocument?: [T];

  constructor(private readonly fields: SplicedFields<T>) {
    super();
  }

  /** Encoded piece by piece: joining a full batch into one string halves the rate of batches. */
  sendTo(reply: FastifyReply): void {
    const bytes = Buffer.concat(this.pieces().map((piece) => Buffer.from(piece)));
    void reply.header('content-type', JSON_TYPE).send(bytes);
  }

  private pieces(): string[] {
    const separated = (text: string, i: number): string => (i === 0 ? text : `,${text}`);
    const textOf = (value: unknown): string =>
      value instanceof Serialized ? value.answer.body : JSON.stringify(value);
    const members = Object.entries<unknown>(this.fields)
      .filter(([, value]) => value !== undefined)
      .flatMap(([key, value], i) => [
        separated(`${JSON.stringify(key)}:`, i),
        ...(Array.isArray(value)
          ? ['[', ...value.map(textOf).map(separated), ']']
          : [textOf(value)]),
      ]);
    return ['{', ...members, '}'];
  }
}

/** A value with an ETag, or for a route that declares more than one status. */
export class WithStatus<Status extends number, T> extends HttpResult {
  constructor(
    readonly status: Status,
    readonly value: T,
    private readonly tag?: string,
  ) {
    super();
  }

  override get etag(): string | undefined {
    return this.tag;
  }

  sendTo(reply: FastifyReply): void {
    if (this.tag) reply.header('etag', this.tag);
    void reply.code<number>(this.status).send(this.value);
  }
}

/** A body that is sent as it is, under its own media type. */
export class RawContent extends HttpResult {
  constructor(
    private readonly body: string | Buffer,
    private readonly headers: { 'content-type': string } & Record<string, string>,
    private readonly status = 200,
  ) {
    super();
  }

  override get etag(): string | undefined {
    return this.headers.etag;
  }

  sendTo(reply: FastifyReply): void {
    void reply.code(this.status).headers(this.headers).send(this.body);
  }
}

/** An answer that stays open. Until `open` takes the response, it may still throw a Problem. */
export class OpenStream extends HttpResult {
  constructor(private readonly open: (takeResponse: () => ServerResponse) => void) {
    super();
  }

  sendTo(reply: FastifyReply): void {
    this.open(() => reply.hijack().raw);
  }
}
