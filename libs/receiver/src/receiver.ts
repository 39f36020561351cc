import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { LossModel, parsePacket, segmentDelayOf, startupDelayOf } from '@cellcast/flute';
import { Random, sumOf } from '@cellcast/kit';
import type { TitleIndex, ViewerAnswer } from './answers';
import { Completer } from './completer';
import { ControllerCalls, type WantedTitle } from './controller-calls';
import { ControllerRefusal, isPassing, ReceptionError } from './errors';
import { playoutOf } from './playout';
import { bytesOfFiles, type ReceiveResult, segmentLetters } from './report';
import { Timetable } from './timetable';
import { TitleFolder } from './title-folder';
import { Tuner } from './tuner';
import { type WantedFile, wantedFilesOf } from './wanted-file';

export type { ReceiveResult };

const TICK_MS = 20;
const RETRY_SECONDS = 0.2;
const GIVE_UP_SECONDS = 60;
const MOST_REJOINS = 5;
const COPY_RENEWAL_SECONDS = 1;

export interface ReceiveOptions extends WantedTitle {
  /** The folder to save in; a temporary one if absent. */
  out?: string;
  /** Whether a player will ask for files. */
  plays?: boolean;
  /** The share of packets to drop, and the mean length of a run of them. */
  loss?: number;
  burst?: number;
  seed?: number;
  interfaceAddress?: string;
  /** Seconds by which the network delays a packet, and also a repair. */
  delay?: number;
}

interface Beginning {
  index: TitleIndex;
  documents: Map<string, Buffer>;
  viewer: ViewerAnswer;
  startedAt: number;
}

const clock = (): number => performance.now() / 1000;
const isGone = (error: unknown): boolean =>
  error instanceof ControllerRefusal && error.status === 404;

/** One viewer: it follows the controller's word, takes the packets, and fetches the rest. */
export class Receiver {
  readonly index: TitleIndex;
  /** Resolves when the title is whole, the receiver has failed, or it is stopped. */
  readonly ended: Promise<void>;
  failure?: Error;
  private readonly files: WantedFile[];
  private readonly byPath: Map<string, WantedFile>;
  private readonly timetable: Timetable;
  private readonly completer: Completer;
  private readonly tuner: Tuner;
  private readonly plannedStart: number;
  private readonly lossByTsi = new Map<number, () => boolean>();
  private readonly counts = { packets: 0, lostPackets: 0, wholeFiles: 0, rejoins: 0 };
  private readonly ticker: NodeJS.Timeout;
  private isRunning = true;
  private isStopped = false;
  private end = (): void => undefined;
  private retryAt = 0;
  private failing = { since: Infinity, lastAt: -Infinity };
  private copies = { wanted: '', askedAt: 0 };
  private rejoining?: { from: number; key: string };

  private constructor(
    private readonly options: ReceiveOptions,
    private readonly loss: LossModel,
    private readonly calls: ControllerCalls,
    private readonly folder: TitleFolder,
    private readonly beginning: Beginning,
  ) {
    const { index, viewer } = beginning;
    this.index = index;
    this.timetable = new Timetable(viewer, clock(), options.delay ?? 0);
    const tracks = wantedFilesOf(index, viewer.flute.redundancy);
    this.files = tracks.flat();
    this.byPath = new Map(this.files.map((file) => [file.path, file]));
    this.plannedStart =
      this.timetable.scheduledAt(0) +
      startupDelayOf(segmentDelayOf(this.files), viewer.flute.speed) +
      2 * this.timetable.delay;
    this.ended = new Promise((resolve) => (this.end = resolve));
    this.completer = new Completer(tracks, calls, {
      onWhole: (file, bytes) => this.keep(file, bytes),
      onError: (error) => this.handle(error),
    });
    this.tuner = new Tuner(
      options.interfaceAddress,
      (packet) => this.take(packet),
      (error) => this.finish(error),
    );
    this.ticker = setInterval(() => this.tick(), TICK_MS);
    void this.follow();
  }

  /** Resolves once the viewer is admitted. Throws a ReceptionError if it is not. */
  static async start(options: ReceiveOptions): Promise<Receiver> {
    const startedAt = clock();
    const loss = new LossModel(options.loss ?? 0, options.burst);
    const calls = new ControllerCalls(options);
    const index = await calls.index();
    const folder = new TitleFolder(options.out);
    try {
      const documents = new Map<string, Buffer>();
      for (const { path, extra } of index.documents) {
        if (extra && !options.plays) continue;
        documents.set(path, await calls.document(path, index.quality));
        if (!extra) folder.save(path, documents.get(path) as Buffer);
      }
      const viewer = await calls.request(0, randomUUID());
      return new Receiver(options, loss, calls, folder, { index, documents, viewer, startedAt });
    } catch (error) {
      folder.discardIfTemporary();
      throw error;
    }
  }

  result(): ReceiveResult {
    const { files, counts, completer, beginning } = this;
    const { startsAt, stalls, stallSeconds } = playoutOf(
      files,
      this.plannedStart,
      this.timetable.speed,
      clock(),
    );
    const bytes = bytesOfFiles(files);
    bytes.unicastBytes += sumOf(beginning.documents.values(), ({ length }) => length);
    return {
      video: this.index.video,
      quality: this.index.quality,
      request: this.timetable.id,
      complete: counts.wholeFiles === files.length,
      files: counts.wholeFiles,
      ...bytes,
      stalls,
      stallSeconds,
      startupSeconds: startsAt === null ? null : startsAt - beginning.startedAt,
      packets: counts.packets,
      lostPackets: counts.lostPackets,
      rejectedPackets: completer.inbox.rejectedPackets,
      spoiltFiles: completer.spoiltFiles,
    };
  }

  progress(): { segmentSeconds: number; segments: string } {
    const [{ segmentSeconds, segments }] = this.index.tracks;
    return { segmentSeconds, segments: segmentLetters(this.files, segments.length) };
  }

  /** Waits until a file is whole and play may begin. Undefined for one that will never come. */
  async whenPlayable(path: string, isWanted = (): boolean => true): Promise<Buffer | undefined> {
    const file = this.byPath.get(path);
    if (!file) return this.beginning.documents.get(path);
    while (file.wholeAt === undefined || clock() < this.plannedStart) {
      if (this.isStopped || this.failure || !isWanted()) return undefined;
      await sleep(TICK_MS);
    }
    return this.isStopped ? undefined : this.folder.read(path);
  }

  /** The viewer leaves. Throws a ReceptionError if the controller could not be told. */
  async stop(): Promise<void> {
    this.isStopped = true;
    this.finish();
    try {
      await this.calls.leave(this.timetable.id);
    } catch (error) {
      if (!isGone(error)) throw error;
    } finally {
      this.folder.discardIfTemporary();
    }
  }

  private take(datagram: Buffer): void {
    if (!this.isRunning) return;
    this.counts.packets++;
    if (this.loss.share > 0 && this.isLost(datagram)) this.counts.lostPackets++;
    else this.completer.inbox.take(datagram, this.tuner.knows);
  }

  /** Each channel has its own run of losses. */
  private isLost(datagram: Buffer): boolean {
    const tsi = parsePacket(datagram)?.tsi;
    if (tsi === undefined || !this.tuner.knows(tsi)) return false;
    const isLost =
      this.lossByTsi.get(tsi) ??
      this.loss.channel(new Random(this.options.seed ?? 1, `loss on ${tsi}`));
    this.lossByTsi.set(tsi, isLost);
    return isLost();
  }

  private keep(file: WantedFile, bytes: Buffer): void {
    if (!this.isRunning) return;
    this.folder.save(file.path, bytes);
    file.wholeAt = clock();
    this.failing.since = Infinity;
    if (++this.counts.wholeFiles === this.files.length) this.finish();
  }

  private tick(): void {
    if (clock() >= this.retryAt) this.completer.work(this.timetable, clock());
  }

  /** Asks how to receive, again and again, since plans, faults and moves change it. */
  private async follow(): Promise<void> {
    const { timetable, tuner, completer } = this;
    for (let isFirst = true; this.isRunning; isFirst = false) {
      if (!isFirst) await this.refresh().catch((error: Error) => this.handle(error));
      if (!this.isRunning) return;
      completer.listen(timetable.windows, clock());
      await tuner
        .follow(timetable.windows, clock())
        .then(() => this.askForCopies())
        .catch((error: Error) => isGone(error) || this.handle(error));
      await sleep(1000 * timetable.pollSeconds, undefined, { ref: false });
    }
  }

  private async refresh(): Promise<void> {
    const { timetable, calls } = this;
    if (this.rejoining) {
      timetable.update(await calls.request(this.rejoining.from, this.rejoining.key), clock());
      this.rejoining = undefined;
    } else if (clock() < timetable.endsAt) {
      await calls.viewer(timetable.id).then(
        (viewer) => timetable.update(viewer, clock()),
        (error: unknown) => this.rejoinIfGone(error),
      );
    }
  }

  /** A viewer who was dropped, or whose controller kept nothing, asks again for what it lacks. */
  private rejoinIfGone(error: unknown): void {
    if (!isGone(error)) throw error;
    if (clock() > this.timetable.endsAt - 1) return;
    if (++this.counts.rejoins > MOST_REJOINS)
      throw new ReceptionError(
        `the controller has dropped this viewer ${this.counts.rejoins} times`,
      );
    this.rejoining = { from: this.completer.firstMissing, key: randomUUID() };
    this.timetable.suspend();
  }

  private async askForCopies(): Promise<void> {
    const copies = await this.tuner.wantedCopies();
    const wanted = String(copies?.channels);
    if (
      !copies ||
      (wanted === this.copies.wanted && clock() < this.copies.askedAt + COPY_RENEWAL_SECONDS)
    )
      return;
    await this.calls.copy(this.timetable.id, copies.channels, copies.port);
    this.copies = { wanted, askedAt: clock() };
  }

  private handle(error: Error): void {
    if (!isPassing(error)) return this.finish(error);
    const goesOn = clock() - this.failing.lastAt < GIVE_UP_SECONDS / 3;
    this.failing = {
      since: goesOn ? Math.min(this.failing.since, clock()) : clock(),
      lastAt: clock(),
    };
    this.retryAt = clock() + RETRY_SECONDS;
    if (this.rejoining && error instanceof ControllerRefusal) this.rejoining.key = randomUUID();
    if (clock() - this.failing.since > GIVE_UP_SECONDS)
      this.finish(
        new ReceptionError(`no file has come for ${GIVE_UP_SECONDS} s: ${error.message}`),
      );
  }

  private finish(failure?: Error): void {
    if (!this.isRunning) return;
    this.isRunning = false;
    this.failure = failure;
    clearInterval(this.ticker);
    this.calls.abortAll();
    this.tuner.leaveAll();
    this.end();
  }
}
