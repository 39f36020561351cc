import { type Flow, type Range, SCHEDULERS, type Transmission } from '@cellcast/scheduler';
import { copyMeters } from './meters';
import type { AreaParts } from './parts';
import type { FlowRow, StreamedSnapshot, TransmissionRow, ViewerRow } from './snapshot';
import type { Viewer } from './viewer';

function* rowsOf<Item, Row>(items: () => Iterable<Item>, row: (item: Item) => Row): Generator<Row> {
  for (const item of items()) yield row(item);
}

function transmissionRow(one: Transmission): TransmissionRow {
  // prettier-ignore
  return [
    one.serial, one.stream.index, one.kind, one.state, one.from, one.to, one.pace, one.timeZero, one.start,
    one.stopAt < Infinity ? one.stopAt : null, one.wakeAt, one.channel, one.pass, one.cachedSeconds,
    one.sourceFrom, one.sourceUntil, one.tier, one.price, one.admittedBytes, one.listeners ?? null,
  ];
}

export function snapshotOf(parts: AreaParts): StreamedSnapshot {
  const { setup, delivery, viewers, sources } = parts;
  const { air, schedulers } = delivery;
  const ended = new Set<Transmission>();
  const serialOf = (transmission: Transmission): number => {
    if (transmission.state === 'done') ended.add(transmission);
    return transmission.serial;
  };

  const flowRow = (flow: Flow): FlowRow => [
    schedulers.indexOf(flow.scheduler),
    flow.scheme,
    flow.patchTo,
    flow.unicast?.serial ?? -1,
    flow.queuedUnicast?.map(([from, to]): Range => [from, to]) ?? 0,
    flow.scheduler.snapshotFlow(flow, serialOf),
  ];
  const viewerRow = (viewer: Viewer): ViewerRow => {
    // prettier-ignore
    const own: unknown[] = [
      viewer.id, viewer.serial, viewer.stream.index, viewer.cell, viewer.bitsPerAirtime,
      viewer.multicastMcs, viewer.resumptions, viewer.at, viewer.from, viewer.wakeAt,
    ];
    return own.concat(...viewer.flows().map(flowRow)) as ViewerRow;
  };

  const { id, ordinal, seed, settings, tiers, siteMap, qualities, watching, moving, cells } = setup;
  return {
    setup: { id, ordinal, seed, settings, tiers, siteMap, qualities, watching, moving, cells },
    now: air.now,
    plan: parts.plan,
    catalogue: parts.catalogue.snapshot(),
    faults: parts.faults.snapshot(),
    caches: sources.caches.snapshot(),
    meters: copyMeters(sources.meters),
    channels: air.channels.snapshot(),
    rateCounts: [...parts.learner.counts],
    retention: structuredClone(viewers.watched.counts),
    random: viewers.random.snapshot(),
    serials: { viewers: viewers.serials, transmissions: air.serials },
    schedulers: schedulers.map((one, i) => [SCHEDULERS.names[i], one.snapshot()]),
    owners: air.multicasts.map(({ channel }) => [channel, schedulers.indexOf(air.owners[channel])]),
    roundEnds: delivery.cells.snapshot(),
    retuning: parts.retuning.snapshot(),
    movement: {
      step: parts.movement.step,
      tracks: Array.from(parts.movement.tracks, ([{ id }, track]) => [id, { ...track }]),
      firstLinks: Array.from(viewers.firstLinks, ([{ id }, link]) => [id, link]),
    },
    viewers: rowsOf(() => viewers.all, viewerRow),
    transmissions: rowsOf(() => air.live.concat([...ended]), transmissionRow),
  };
}
