import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { type Answer, Problem, problem } from '../../core/answer';
import { LIMITS } from '../../core/limits';

const JSON_TYPE = /^application\/([\w.-]+\+)?json\s*(;|$)/i;
const BYTE_ORDER_MARK = 0xfeff;

const TOO_LARGE = problem(
  'too-large',
  `a body may have at most ${LIMITS.bodyBytes} bytes; send smaller batches`,
);
// A form on another site can send text/plain without asking first, but not JSON.
const NOT_JSON = problem(
  'not-json',
  'send the body as JSON, with the header "Content-Type: application/json"',
);
const CODED = problem('coded-body', 'send the body as it is, with no Content-Encoding');
const NOT_UTF8 = problem('invalid-input', 'body: not UTF-8; save or send it in that encoding');

/** On Node 20 Fastify's own body reader costs more than scheduling and storing a viewer. */
export function leaveBodiesUnread(server: FastifyInstance): void {
  for (const method of server.supportedMethods) {
    server.addHttpMethod(method, { hasBody: false, overrideExisting: true });
  }
}

function isCoded(headers: IncomingHttpHeaders): boolean {
  const { 'content-encoding': content, 'transfer-encoding': transfer } = headers;
  if (content !== undefined && !/^(identity)?$/i.test(content)) return true;
  return transfer !== undefined && !/^chunked$/i.test(transfer);
}

function parse(request: FastifyRequest, bytes: Buffer): Answer | undefined {
  if (bytes.length === 0) return undefined;
  if (!JSON_TYPE.test(request.headers['content-type'] ?? '')) return NOT_JSON;
  if (!isUtf8(bytes)) return NOT_UTF8;
  const text = bytes.toString();
  try {
    request.body = JSON.parse(text.charCodeAt(0) === BYTE_ORDER_MARK ? text.slice(1) : text);
    return undefined;
  } catch (error) {
    return problem(
      'invalid-input',
      `body: not valid JSON (${(error as Error).message}); check the quoting`,
    );
  }
}

/** Sets `request.body`, or fails with a Problem. If the client goes away first, it never settles. */
export function readJsonBody(request: FastifyRequest): true | Promise<true> {
  const { raw, headers } = request;
  const declared = Number(headers['content-length'] ?? 0);
  if (declared === 0 && headers['transfer-encoding'] === undefined) return true;
  if (isCoded(headers)) throw new Problem(CODED);
  if (declared > LIMITS.bodyBytes) throw new Problem(TOO_LARGE);
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    const onEnd = (): void => {
      const refusal = parse(request, chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
      if (refusal) reject(new Problem(refusal));
      else resolve(true);
    };
    const onData = (chunk: Buffer): void => {
      chunks.push(chunk);
      if ((length += chunk.length) <= LIMITS.bodyBytes) return;
      raw.off('data', onData).off('end', onEnd);
      reject(new Problem(TOO_LARGE));
    };
    raw.on('data', onData).on('end', onEnd);
  });
}
