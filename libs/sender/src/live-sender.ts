import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { type FluteSession, WireTally } from '@cellcast/flute';
import { type Sealed, unseal } from '@cellcast/kit';
import { type SenderOrder, type SenderReport, steadySeconds, type ThreadSetup } from './messages';
import type { SenderSetup, SessionWork } from './udp-channels';

/** Sends real packets, from a thread of its own. */
export class LiveSender {
  /** The totals so far, a quarter of a second old at the most. */
  report: SenderReport = { tally: new WireTally(), failedPackets: 0 };
  /** False once its thread has ended. */
  isRunning = true;

  private constructor(
    private readonly thread: Worker,
    private readonly epoch: number,
    onError: (message: string) => void,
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
  static async start(setup: SenderSetup, onError: (message: string) => void): Promise<LiveSender> {
    const workerData: ThreadSetup = { ...setup, epoch: Date.now() / 1000 - steadySeconds() };
    const thread = new Worker(join(__dirname, 'thread.js'), { workerData });
    unseal((await once(thread, 'message'))[0] as Sealed<true>);
    return new LiveSender(thread, workerData.epoch, onError);
  }

  /** The clock of `SessionWork`. */
  now(): number {
    return this.epoch + steadySeconds();
  }

  send(work: SessionWork[]): void {
    if (work.length > 0) this.order({ work });
  }

  /** For this long, these sessions' packets also go to a loopback port. */
  copy(sessions: FluteSession[], port: number, seconds: number): void {
    this.order({ sessions, port, until: this.now() + seconds });
  }

  async close(): Promise<void> {
    await this.thread.terminate();
  }

  private order(order: SenderOrder): void {
    this.thread.postMessage(order);
  }
}
