import { layersSent, OnDemandTiers, segmentEnd, type Tiers, unitSecondsOf } from '@cellcast/cache';
import type { DemandRequest, Stretch } from '@cellcast/demand';
import { Random, sumOf } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { bytesOf, lowestLevel, qualityDrawer, type Stream } from '@cellcast/video';
import type { StudyViewers } from './model/viewers';
import { fetchedStretches, type StudyCatalog } from './model/catalog';
import type { Meter } from './model/meter';

/** Viewers who keep to one quality, and fetch all that they will watch as they arrive. */
export class InstantViewers implements StudyViewers {
  private readonly unitSeconds: number;
  /** By video: its size if it is a single on-demand unit, which takes the short way; else 0. */
  private readonly wholeBytes: Float64Array;
  private readonly qualityOf: (request: DemandRequest, levels: number) => number;

  constructor(
    private readonly tiers: Tiers,
    private readonly catalog: StudyCatalog,
    { demand, seed }: Scenario,
  ) {
    const { settings } = tiers.setup;
    const drawQuality = qualityDrawer(demand.qualities, new Random(seed, 'qualities'));
    const wanted = ({ quality }: DemandRequest, levels: number): number =>
      drawQuality(levels, quality);
    this.unitSeconds = unitSecondsOf(settings);
    const byVideo = tiers instanceof OnDemandTiers && settings.unit === 'video' ? tiers : undefined;
    this.wholeBytes = Float64Array.from(catalog.firstStream, (index) => {
      const stream = catalog.streams[index];
      return byVideo && stream.levels === 1 ? byVideo.measure(stream, 0) : 0;
    });
    this.qualityOf =
      settings.placement === 'faststart'
        ? (request, levels) =>
            Math.min(wanted(request, levels), layersSent(levels, settings.fastStart))
        : wanted;
  }

  advance(): void {}

  arrive(request: DemandRequest, cell: number, meter: Meter): void {
    const bytes = this.wholeBytes[request.video];
    const tiers = this.tiers as OnDemandTiers;
    const isWhole = request.watched === undefined && !request.from && !request.resumptions;
    if (bytes > 0 && isWhole && !tiers.hasPieces) {
      const index = this.catalog.firstStream[request.video];
      meter.servedWhole(tiers.locateWhole(this.catalog.streams, index, bytes, cell), bytes);
    } else {
      this.watch(request, cell, meter);
    }
  }

  private watch(request: DemandRequest, cell: number, meter: Meter): void {
    const { streams, firstStream, qualityBitrates } = this.catalog;
    const base = firstStream[request.video] - 1;
    const { levels, coding, lengthSeconds } = streams[base + 1];
    const quality = levels === 1 ? 1 : this.qualityOf(request, levels);
    const stretches = fetchedStretches(request, lengthSeconds);
    const seconds = sumOf(stretches, ({ from, to }) => to - from);
    const bytes = bytesOf({ bitsPerSecond: qualityBitrates[base + quality] }, seconds);

    let waitSeconds = 0;
    for (let level = lowestLevel(coding, quality); level <= quality; level++) {
      const stream = streams[base + level];
      waitSeconds = Math.max(
        waitSeconds,
        this.fetch(stream, stretches[0], cell, meter, bytes, true),
      );
      for (let i = 1; i < stretches.length; i++)
        this.fetch(stream, stretches[i], cell, meter, bytes, false);
    }
    meter.waitSeconds += waitSeconds;
    meter.played(
      quality,
      1,
      (bytes * qualityBitrates[base + levels]) / qualityBitrates[base + quality],
    );
  }

  /** Fetches a stretch unit by unit. At the start, answers with the first unit's round trip. */
  private fetch(
    stream: Stream,
    { from, to }: Stretch,
    cell: number,
    meter: Meter,
    requestBytes: number,
    isStart: boolean,
  ): number {
    const { tiers, unitSeconds } = this;
    let position = from;
    const bytesPerSecond = bytesOf(stream, 1);
    let roundTripSeconds = 0;
    while (position < to) {
      const unitEnd = Math.min(to, segmentEnd(position, unitSeconds));
      const wantedSeconds = unitEnd - position;
      while (position < unitEnd) {
        const source = tiers.locate(stream, position, cell, unitEnd);
        const end = Math.min(unitEnd, tiers.until);
        const bytes = bytesPerSecond * (end - position);
        meter.fetched(
          source,
          stream.level,
          (end - position) / wantedSeconds,
          bytes,
          bytes / requestBytes,
        );
        if (tiers.admittedBytes > bytes + 1)
          meter.filled(source, stream.level, tiers.admittedBytes - bytes);
        if (isStart) {
          meter.started(source, stream.level);
          roundTripSeconds = source.roundTripSeconds;
          isStart = false;
        }
        position = end;
      }
    }
    return roundTripSeconds;
  }
}
