import {
  BookedFlow,
  bookedFlowRow,
  bookedSnapshot,
  type Flow,
  type Range,
  type Transmission,
} from '@cellcast/scheduler';
import { copyMeters } from './meters';
import type { AreaParts } from './parts';
import type { FlowExtras, FlowRow, StreamedSnapshot, TransmissionRow, ViewerRow } from './snapshot';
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

function pooledExtras({ delivery }: AreaParts): Map<Flow, FlowExtras> {
  const extras = new Map<Flow, FlowExtras>();
  for (const { members } of delivery.pooled.audiences.values()) {
    for (const { flow, joined, stored, has } of members)
      extras.set(flow, has ? { joined, stored, has: has.join('') } : { joined });
  }
  return extras;
}

export function snapshotOf(parts: AreaParts): StreamedSnapshot {
  const { setup, delivery, viewers, sources } = parts;
  const { air, pooled } = delivery;
  const ended = new Set<Transmission>();
  const tunings = new Map<readonly Transmission[], number>();
  const members = pooledExtras(parts);

  const flowRow = (flow: Flow): FlowRow => {
    if (!tunings.has(flow.tuned)) {
      tunings.set(flow.tuned, tunings.size);
      for (const channel of flow.tuned) if (channel.state === 'done') ended.add(channel);
    }
    const queued = flow.queuedUnicast?.map(([from, to]): Range => [from, to]);
    const own = flow instanceof BookedFlow ? { booked: bookedFlowRow(flow) } : members.get(flow);
    const extras = queued ? { ...own, queued } : own;
    return [
      flow.scheme,
      flow.patchTo,
      tunings.get(flow.tuned) as number,
      flow.unicast?.serial ?? -1,
      extras ?? 0,
    ];
  };
  const viewerRow = (viewer: Viewer): ViewerRow => {
    const {
      id,
      serial,
      stream,
      cell,
      bitsPerAirtime,
      multicastMcs,
      resumptions,
      at,
      from,
      wakeAt,
    } = viewer;
    const own: unknown[] = [
      id,
      serial,
      stream.index,
      cell,
      bitsPerAirtime,
      multicastMcs,
      resumptions,
      at,
      from,
      wakeAt,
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
    joinable: delivery.hybrid.joinable().map(({ serial }) => serial),
    pooled: {
      slot: pooled.slot,
      channelPrice: pooled.channelPrice,
      audiences: Array.from(pooled.audiences.values(), ({ stream, lastSent, inFlight }) => ({
        stream: stream.index,
        lastSent: [...lastSent],
        inFlight: inFlight
          .filter(({ transmission }) => transmission.state !== 'done')
          .map(({ transmission, segment, previous }) => [transmission.serial, segment, previous]),
      })),
    },
    booked: bookedSnapshot(delivery.booked),
    retuning: parts.retuning.snapshot(),
    movement: {
      step: parts.movement.step,
      tracks: Array.from(parts.movement.tracks, ([{ id }, track]) => [id, { ...track }]),
      firstLinks: Array.from(viewers.firstLinks, ([{ id }, link]) => [id, link]),
    },
    viewers: rowsOf(() => viewers.all, viewerRow),
    tunings: rowsOf(
      () => tunings.keys(),
      (tuned) => tuned.map(({ serial }) => serial),
    ),
    transmissions: rowsOf(() => air.live.concat([...ended]), transmissionRow),
  };
}
