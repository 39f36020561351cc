import { randomBytes } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { quoted } from '@cellcast/kit';
import { ControllerRefusal, Receiver } from '@cellcast/receiver';
import type { WatchDocument } from '@cellcast/wire';
import { NOT_SENDING, Problem } from '../../core/answer';
import type { Config } from '../../core/config';
import { CONFIG, LOGGER } from '../../core/core.module';
import { LIMITS } from '../../core/limits';
import type { Logger } from '../../core/log';
import { RawContent } from '../http/results';
import { Lifecycle } from '../lifecycle/lifecycle';
import { HttpPort } from '../lifecycle/port';
import { fileHeadersOf } from '../media/file-content';
import type { WatchBody } from './watches.inputs';

/** A browser lets a tab that is out of sight ask only once a minute. */
const UNATTENDED_MS = 90_000;

interface RunningWatch {
  receiver: Receiver;
  expiry: NodeJS.Timeout;
}

@Injectable()
export class WatchesService {
  private readonly watches = new Map<string, RunningWatch>();
  private starting = 0;

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    @Inject(LOGGER) private readonly log: Logger,
    private readonly port: HttpPort,
    lifecycle: Lifecycle,
  ) {
    lifecycle.beforeDrain(() => this.close());
  }

  /** The receivers are ordinary clients of this process's own API. */
  private get ownUrl(): string {
    return this.port.address.url
      .replace('//0.0.0.0:', '//127.0.0.1:')
      .replace('//[::]:', '//[::1]:');
  }

  async start(wanted: WatchBody): Promise<WatchDocument> {
    const { flute, tokens } = this.config;
    if (!flute) throw new Problem(NOT_SENDING);
    if (this.watches.size + this.starting >= LIMITS.watches)
      throw new Problem(
        'limit-reached',
        `at most ${LIMITS.watches} can watch here at once; stop one, or use cellcast receive`,
      );
    this.starting++;
    try {
      const token = tokens.request ?? tokens.operator;
      const { interfaceAddress } = flute;
      const receiver = await Receiver.start({
        ...wanted,
        url: this.ownUrl,
        token,
        interfaceAddress,
        seed: Date.now(),
        plays: true,
      });
      const id = randomBytes(12).toString('base64url');
      const expiry = setTimeout(() => void this.end(id), UNATTENDED_MS).unref();
      this.watches.set(id, { receiver, expiry });
      return this.get(id);
    } catch (error) {
      throw error instanceof ControllerRefusal
        ? new Problem({ status: error.status, body: error.body })
        : error;
    } finally {
      this.starting--;
    }
  }

  get(id: string): WatchDocument {
    const receiver = this.receiverOf(id);
    return {
      id,
      playlist: receiver.index.playlist,
      error: receiver.failure?.message,
      ...receiver.result(),
      ...receiver.progress(),
    };
  }

  async file(id: string, path: string): Promise<RawContent> {
    const bytes = await this.receiverOf(id).whenPlayable(path);
    if (!bytes) throw new Problem('unknown-file', `this watch has no file ${quoted(path)}`);
    return new RawContent(bytes, { ...fileHeadersOf(path), 'cache-control': 'no-store' });
  }

  async stop(id: string): Promise<void> {
    this.receiverOf(id);
    await this.end(id);
  }

  private async close(): Promise<void> {
    await Promise.all([...this.watches.keys()].map((id) => this.end(id)));
  }

  private receiverOf(id: string): Receiver {
    const watch = this.watches.get(id);
    if (!watch)
      throw new Problem(
        'unknown-watch',
        'the watch has ended, or another process has it; start a new one',
      );
    watch.expiry.refresh();
    return watch.receiver;
  }

  private async end(id: string): Promise<void> {
    const watch = this.watches.get(id);
    this.watches.delete(id);
    clearTimeout(watch?.expiry);
    await watch?.receiver
      .stop()
      .catch((error: Error) => this.log.warn({ err: error }, 'a watch could not leave'));
  }
}
