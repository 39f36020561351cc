import type { SimulateOptions } from '@cellcast/emulator';
import { type FluteSession, PLAIN_FLUTE, SessionNumbering, type WireTally } from '@cellcast/flute';
import type { OutputFile } from '@cellcast/ingest';
import { counted, formatBytes, formatPercent, InputError, ratio } from '@cellcast/kit';
import { packaged, type PackagedStream } from '@cellcast/media';
import { largestCapOf, type Scenario } from '@cellcast/scenario';
import { Capture, CAPTURE_DESTINATION, type CapturedBurst } from '@cellcast/sender';
import { bytesFrom, type Stream } from '@cellcast/video';
import { note, withProgress } from './output';

const SMALLER = 'shorten run.duration, or use fewer or shorter videos';

export interface PcapResult extends Omit<WireTally, 'skippedPackets'> {
  /** Of the file, and what the run's meters counted of the media in it. */
  bytes: number;
  meteredBytes: number;
}

export function pcapText(result: PcapResult): string {
  const { packets, bytes, mediaBytes, fecBytes, fdtBytes, headerBytes } = result;
  const over = (extra: number): string => formatPercent(ratio(extra, mediaBytes));
  const fec = fecBytes > 0 ? `, and FEC ${over(fecBytes)}` : '';
  return `The capture has ${counted(packets, 'packet')} in ${formatBytes(bytes)}. To ${formatBytes(mediaBytes)} of media, headers and FDTs add ${over(headerBytes + fdtBytes)}${fec}.`;
}

/** Gathers a run's multicast bursts, and then writes their packets. */
export class PcapOutput {
  private readonly bursts: CapturedBurst[] = [];
  private readonly streams = new Map<Stream, PackagedStream>();
  private readonly numbering: SessionNumbering;
  private readonly roomBytes: number;
  private meteredBytes = 0;
  private keptBytes = 0;

  constructor(
    private readonly file: OutputFile,
    private readonly scenario: Scenario,
  ) {
    this.numbering = new SessionNumbering(
      CAPTURE_DESTINATION,
      scenario.flute ?? PLAIN_FLUTE,
      largestCapOf(scenario),
    );
    this.roomBytes = file.roomBytes;
  }

  readonly onMulticast: SimulateOptions['onMulticast'] = (burst, stream, { id, ordinal }) => {
    const { channel = 0, start, end, from, to } = burst;
    this.meteredBytes += bytesFrom(stream, from, to - from);
    // A capture that will be refused is only counted.
    if (this.keptBytes > this.roomBytes) return;
    this.numbering.check(id, ordinal, channel + 1);
    const media = this.streams.get(stream) ?? packaged(stream, this.scenario);
    this.streams.set(stream, media);
    const session = this.numbering.sessionOf(ordinal, channel) as FluteSession;
    this.bursts.push({ stream: media, session, start, end, from, to });
    this.keptBytes = this.meteredBytes;
  };

  async write(): Promise<PcapResult> {
    const { file } = this;
    const capture = new Capture(this.bursts, this.scenario.flute ?? PLAIN_FLUTE);
    const expected = capture.estimatedBytes() * ratio(this.meteredBytes, this.keptBytes);
    const size = `the capture will be about ${formatBytes(expected)}`;
    if (expected > this.roomBytes)
      throw new InputError(
        `${size}, and the disk has room for ${formatBytes(this.roomBytes)}; ${SMALLER}`,
      );
    note(this.bursts.length > 0 ? size : 'nothing was multicast, so the capture will be empty');
    let bytes = 0;
    await withProgress('Writing packets', async (report) => {
      for (const chunk of capture.chunks()) {
        file.writeBytes(chunk);
        if (!file.isOpen) return;
        report((bytes += chunk.length) / expected || 0);
        // Lets Ctrl-C be heard.
        await new Promise(setImmediate);
      }
    });
    file.commit();
    const { packets, mediaBytes, fecBytes, fdtBytes, headerBytes } = capture.tally;
    return {
      bytes,
      packets,
      mediaBytes,
      fecBytes,
      fdtBytes,
      headerBytes,
      meteredBytes: Math.round(this.meteredBytes),
    };
  }
}
