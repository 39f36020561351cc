import type { z } from 'zod';
import { urlPathOf } from '@cellcast/flute';
import { printable } from '@cellcast/kit';
import { digests } from '@cellcast/wire';
import { indexAnswer, type TitleIndex, viewerAnswer, type ViewerAnswer } from './answers';
import { ControllerRefusal, ControllerSilence, ReceptionError } from './errors';

const CALL_TIMEOUT_MS = 10_000;
const LEAVE_TIMEOUT_MS = 2000;
const LONGEST_DETAIL = 400;

export interface WantedTitle {
  url: string;
  token?: string;
  video: string;
  area?: string;
  cell?: string;
  quality?: number;
}

interface CallOptions {
  method?: 'DELETE';
  body?: object;
  headers?: Record<string, string>;
  timeoutMs?: number;
}

function detailOf(status: number, body: string): string {
  const detail = /"detail":("(?:[^"\\\p{Cc}]|\\["\\/bfnrt]|\\u[\da-f]{4})*")/u.exec(body)?.[1];
  return detail
    ? printable(JSON.parse(detail), LONGEST_DETAIL)
    : `the answer was ${status}; is that a Cellcast controller?`;
}

/** One viewer's calls. Each throws a ReceptionError if it fails. */
export class ControllerCalls {
  private readonly base: string;
  private readonly videoPath: string;
  private readonly underWay = new Set<AbortController>();

  constructor(private readonly wanted: WantedTitle) {
    this.base = wanted.url.replace(/\/+$/, '');
    this.videoPath = `videos/${encodeURIComponent(wanted.video)}`;
  }

  index(): Promise<TitleIndex> {
    const { quality } = this.wanted;
    return this.read(indexAnswer, `${this.videoPath}/media${quality ? `?quality=${quality}` : ''}`);
  }

  document(path: string, quality: number): Promise<Buffer> {
    return this.call(`${this.videoPath}/media/${urlPathOf(path)}?quality=${quality}`);
  }

  async bytes(path: string, first: number, length: number): Promise<Buffer> {
    const range = `bytes=${first}-${first + length - 1}`;
    const bytes = await this.call(`${this.videoPath}/media/${urlPathOf(path)}`, {
      headers: { range },
    });
    if (bytes.length === length) return bytes;
    throw new ReceptionError(
      `${printable(path)}: ${bytes.length} bytes came for a range of ${length}; a proxy may not pass Range on`,
    );
  }

  async digests(level: number, from: number, limit: number): Promise<Map<string, string>> {
    const query = `level=${level}&from=${from}&limit=${limit}`;
    const { files } = await this.read(digests, `${this.videoPath}/digests?${query}`);
    return new Map(files.map(({ path, md5 }) => [path, md5]));
  }

  /** A repeat with the same key admits no second viewer. */
  request(from: number, key: string): Promise<ViewerAnswer> {
    const { video, area, cell, quality } = this.wanted;
    const body = { video, area, cell, quality, from };
    return this.read(viewerAnswer, 'requests', { body, headers: { 'idempotency-key': key } });
  }

  viewer(id: string): Promise<ViewerAnswer> {
    return this.read(viewerAnswer, `requests/${encodeURIComponent(id)}`);
  }

  async copy(id: string, channels: number[], port: number): Promise<void> {
    await this.call(`requests/${encodeURIComponent(id)}/copies`, { body: { channels, port } });
  }

  async leave(id: string): Promise<void> {
    await this.call(`requests/${encodeURIComponent(id)}`, {
      method: 'DELETE',
      timeoutMs: LEAVE_TIMEOUT_MS,
    });
  }

  abortAll(): void {
    for (const call of this.underWay) call.abort();
  }

  private async read<T>(shape: z.ZodType<T>, path: string, options?: CallOptions): Promise<T> {
    const text = (await this.call(path, options)).toString();
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw new ReceptionError(
        `${this.base} does not answer in JSON; is that a Cellcast controller?`,
      );
    }
    const { data, error } = shape.safeParse(value);
    if (!error) return data;
    const [{ path: place, message }] = error.issues;
    throw new ReceptionError(`cannot use the controller's answer: ${place.join('.')} ${message}`);
  }

  private async call(path: string, options: CallOptions = {}): Promise<Buffer> {
    const { body, method = body && 'POST', headers, timeoutMs = CALL_TIMEOUT_MS } = options;
    const { token } = this.wanted;
    const call = new AbortController();
    const timer = setTimeout(() => call.abort(), timeoutMs);
    this.underWay.add(call);
    let response: Response;
    const chunks: Uint8Array[] = [];
    try {
      response = await fetch(`${this.base}/v1/${path}`, {
        method,
        body: body && JSON.stringify(body),
        headers: {
          ...headers,
          ...(body && { 'content-type': 'application/json' }),
          ...(token && { authorization: `Bearer ${token}` }),
        },
        redirect: 'manual',
        signal: call.signal,
      });
      // A large file on a slow link may take long, as long as it keeps coming.
      for await (const chunk of response.body ?? []) {
        chunks.push(chunk);
        timer.refresh();
      }
    } catch (error) {
      const { cause } = error as { cause?: { code?: string; message?: string } };
      throw new ControllerSilence(
        `${this.base} does not answer (${cause?.code ?? cause?.message ?? 'timeout'})`,
      );
    } finally {
      clearTimeout(timer);
      this.underWay.delete(call);
    }
    const bytes = Buffer.concat(chunks);
    if (response.ok) return bytes;
    const text = bytes.toString();
    throw new ControllerRefusal(response.status, text, detailOf(response.status, text));
  }
}
