import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { type FluteSession, SYMBOL_BYTES, WireTally } from '@cellcast/flute';
import { type Sealed, unseal } from '@cellcast/kit';
import type { TitleLoader } from '@cellcast/media';
import { bytesFrom } from '@cellcast/video';
import { type SenderOrder, type SenderReport, steadySeconds, type ThreadSetup } from './messages';
import type { SenderSetup, SessionWork } from './udp-channels';

/** Sends real packets, from a thread of its own. */
export class LiveSender {
  /** The totals so far, a quarter of a second old at the most. */
  report: SenderReport = { tally: new WireTally(), failedPackets: 0 };
  /** False once its thread has ended. */
  isRunning = true;
  private unsentBytes = 0;
  /** By TSI: the end of the work that waits for a title to load. */
  private readonly waiting = new Map<number, Promise<void>>();

  private constructor(
    private readonly thread: Worker,
    private readonly epoch: number,
    private readonly titles: TitleLoader,
    private readonly onError: (message: string) => void,
  ) {
    thread.on('message', (report: SenderReport) => {
      const fellBehind = report.tally.skippedPackets > this.report.tally.skippedPackets;
      this.report = report;
      if (report.lastError) onError(report.lastError);
      else if (fellBehind)
        onError(
          'the sender cannot keep pace, and skips packets; give it more processor or fewer channels',
        );
    });
    thread.on('error', (error) => onError(`the sender has stopped: ${error.stack}`));
    thread.on('exit', () => (this.isRunning = false));
  }

  /** Throws an InputError if this machine cannot send as `setup` says. */
  static async start(
    setup: SenderSetup,
    titles: TitleLoader,
    onError: (message: string) => void,
  ): Promise<LiveSender> {
    const workerData: ThreadSetup = { ...setup, epoch: Date.now() / 1000 - steadySeconds() };
    const thread = new Worker(join(__dirname, 'thread.js'), { workerData });
    unseal((await once(thread, 'message'))[0] as Sealed<true>);
    return new LiveSender(thread, workerData.epoch, titles, onError);
  }

  /** The clock of `SessionWork`. */
  now(): number {
    return this.epoch + steadySeconds();
  }

  send(work: SessionWork[]): void {
    const ready = work.flatMap((one) => {
      const stream = this.waiting.has(one.session.tsi) ? undefined : this.titles.ready(one.stream);
      if (!stream) this.sendOnceLoaded(one);
      return stream ? { ...one, stream } : [];
    });
    if (ready.length > 0) this.order({ work: ready });
  }

  /** Counts work that cannot be sent at all. */
  skip({ stream, from, to }: Pick<SessionWork, 'stream' | 'from' | 'to'>, cause: string): void {
    this.unsentBytes += bytesFrom(stream, from, to - from);
    this.onError(cause);
  }

  get skippedPackets(): number {
    return this.report.tally.skippedPackets + Math.ceil(this.unsentBytes / SYMBOL_BYTES);
  }

  /** For this long, these sessions' packets also go to a loopback port. */
  copy(sessions: FluteSession[], port: number, seconds: number): void {
    this.order({ sessions, port, until: this.now() + seconds });
  }

  async close(): Promise<void> {
    await this.thread.terminate();
  }

  private sendOnceLoaded(work: SessionWork): void {
    const { tsi } = work.session;
    const sent: Promise<void> = (this.waiting.get(tsi) ?? Promise.resolve())
      .then(async () =>
        this.order({ work: [{ ...work, stream: await this.titles.load(work.stream) }] }),
      )
      .catch((error: Error) => (this.isRunning ? this.skip(work, error.message) : undefined))
      .finally(() => this.waiting.get(tsi) === sent && this.waiting.delete(tsi));
    this.waiting.set(tsi, sent);
  }

  private order(order: SenderOrder): void {
    this.thread.postMessage(order);
  }
}
