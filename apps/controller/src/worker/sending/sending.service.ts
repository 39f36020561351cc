import { Inject, Injectable } from '@nestjs/common';
import {
  type FluteSettings,
  PLAIN_FLUTE,
  redundancyOf,
  SessionNumbering,
  WireTally,
} from '@cellcast/flute';
import { MediaLibrary, TitleLoader } from '@cellcast/media';
import { largestCapOf, type Scenario } from '@cellcast/scenario';
import { LiveSender } from '@cellcast/sender';
import type { Config, FluteConfig } from '../../core/config';
import { CONFIG, LOGGER } from '../../core/core.module';
import type { Logger } from '../../core/log';
import { ProcessMetrics } from '../../core/process-metrics';
import type { StoredNetwork } from '../../store/registry/network';
import { FIRST_NETWORK } from '../../store/store-connector';

const LOG_EVERY_MS = 10_000;

/** What an area's owner sends packets with. */
export interface FluteOutput {
  config: FluteConfig;
  redundancy: number;
  sender: LiveSender;
  library: MediaLibrary;
  numberingFor(stored: Scenario): SessionNumbering;
}

/** This process's FLUTE sender. It has one under `--flute`, unless its role is `api`. */
@Injectable()
export class SendingService {
  sending?: FluteOutput;
  readonly library: MediaLibrary;
  readonly titles = new TitleLoader();
  private readonly settings: FluteSettings;
  private loggedMs = -Infinity;

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    @Inject(FIRST_NETWORK) private readonly first: StoredNetwork,
    @Inject(LOGGER) private readonly log: Logger,
    metrics: ProcessMetrics,
  ) {
    this.settings = first.scenario.flute ?? PLAIN_FLUTE;
    this.library = new MediaLibrary(redundancyOf(this.settings));
    this.addMetrics(metrics);
  }

  /** Throws an InputError if the channels have no ports, or this machine cannot send. */
  async start(): Promise<void> {
    const { flute: config, role } = this.config;
    if (!config || role === 'api') return;
    const numberingFor = (scenario: Scenario): SessionNumbering =>
      new SessionNumbering(config, this.settings, largestCapOf(scenario));
    for (const { id, setup } of this.first.areas)
      numberingFor(this.first.scenario).check(id, setup.ordinal, setup.settings.delivery.channels);
    const redundancy = redundancyOf(this.settings);
    const sender = await LiveSender.start({ ...config, redundancy }, this.titles, (message) =>
      this.complain(message),
    );
    this.sending = { config, redundancy, sender, library: this.library, numberingFor };
  }

  async close(): Promise<void> {
    await this.sending?.sender.close();
    await this.titles.close();
  }

  private addMetrics(metrics: ProcessMetrics): void {
    const report = (): LiveSender['report'] =>
      this.sending?.sender.report ?? { tally: new WireTally(), failedPackets: 0 };
    metrics.gauge('flute_sender_stopped', "Whether the sender's thread has failed", () =>
      Number(this.sending?.sender.isRunning === false),
    );
    metrics.totals('flute_bytes_total', 'Bytes of the IP packets sent', 'part', () => {
      const { mediaBytes, fecBytes, fdtBytes, headerBytes } = report().tally;
      return { media: mediaBytes, fec: fecBytes, fdt: fdtBytes, header: headerBytes };
    });
    metrics.totals(
      'flute_packets_total',
      'Packets sent, skipped, or refused by the system',
      'outcome',
      () => {
        const { tally, failedPackets: failed } = report();
        return { sent: tally.packets, skipped: this.sending?.sender.skippedPackets ?? 0, failed };
      },
    );
  }

  private complain(message: string): void {
    if (performance.now() - this.loggedMs < LOG_EVERY_MS) return;
    this.loggedMs = performance.now();
    this.log.error({ cause: message }, 'packets are not being sent');
  }
}
