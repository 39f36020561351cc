import { BookedFlow, Flow, restoreBooked, Transmission } from '@cellcast/scheduler';
import { WatchTally } from '@cellcast/video';
import { copyMeters } from './meters';
import type { AreaParts } from './parts';
import {
  type AreaSnapshot,
  FLOW_FIELDS,
  type FlowExtras,
  type FlowRow,
  type TransmissionRow,
  VIEWER_FIELDS,
} from './snapshot';
import { Viewer } from './viewer';

/** Empties a table as it is read, so that a row and what it becomes are not both held for long. */
function* drain<Row>(rows: Row[]): Generator<Row> {
  rows.reverse();
  while (rows.length > 0) yield rows.pop() as Row;
}

function transmissionOf({ catalogue }: AreaParts, row: TransmissionRow): Transmission {
  const [serial, stream, kind, state, from, to, pace, timeZero, start, stopAt, ...rest] = row;
  const timetable = { from, to, pace, timeZero, start, repeats: kind === 'loop' };
  const one = new Transmission(
    serial,
    catalogue.streams[stream],
    kind,
    timetable,
    stopAt ?? Infinity,
  );
  one.state = state;
  [
    one.wakeAt,
    one.channel,
    one.pass,
    one.cachedSeconds,
    one.sourceFrom,
    one.sourceUntil,
    one.tier,
    one.price,
    one.admittedBytes,
  ] = rest;
  one.listeners = rest[9] ?? undefined;
  return one;
}

function restoreViewers(
  parts: AreaParts,
  snapshot: AreaSnapshot,
  find: (serial: number) => Transmission,
): void {
  const { catalogue, delivery, viewers } = parts;
  const tunings = snapshot.tunings.map((serials) => serials.map(find));
  const rebook = restoreBooked(delivery.booked, snapshot.booked, catalogue.streams, find);
  // The schedulers keep their listeners in the order in which these last began to play.
  for (const row of drain(snapshot.viewers.sort((a, b) => a[1] - b[1]))) {
    const [id, serial, stream, cell, bitsPerAirtime, multicastMcs, resumptions, at, from, wakeAt] =
      row;
    const viewer = new Viewer(
      id,
      serial,
      catalogue.streams[stream],
      cell,
      bitsPerAirtime,
      multicastMcs,
    );
    Object.assign(viewer, { resumptions, at, from, wakeAt });
    viewers.restore(viewer);
    const flowFields = row.slice(VIEWER_FIELDS);
    if (flowFields.length === 0) continue;
    catalogue.streamsFor(viewer.stream).forEach((stream, i) => {
      const [scheme, patchTo, tuned, unicast, extras] = flowFields.slice(
        i * FLOW_FIELDS,
      ) as FlowRow;
      const { queued, joined, stored = 0, has, booked } = extras || ({} as FlowExtras);
      const flow = (viewer.flow = new (booked ? BookedFlow : Flow)(
        viewer,
        stream,
        scheme,
        viewer.flow,
      ));
      flow.patchTo = patchTo;
      flow.queuedUnicast = queued?.map(([from, to]) => [from, to]);
      if (unicast >= 0) (flow.unicast = find(unicast)).flow = flow;
      delivery.enter(flow);
      if (booked) return rebook(flow as BookedFlow, booked);
      if (joined === undefined) return delivery.hybrid.enlist(flow, tunings[tuned]);
      const member = delivery.pooled.enlist(flow, joined);
      member.stored = stored;
      member.has?.set(Array.from(has ?? '', Number));
    });
  }
}

/** Fills the parts of an area that was made with no videos and no faults. */
export function restoreParts(parts: AreaParts, snapshot: AreaSnapshot): void {
  const { catalogue, delivery, viewers, sources, faults } = parts;
  const { air, pooled, hybrid } = delivery;
  parts.plan = snapshot.plan;
  catalogue.restore(snapshot.catalogue);
  faults.restore(snapshot.faults);
  sources.caches.restore(snapshot.caches);
  sources.meters = copyMeters(snapshot.meters);
  for (const name of faults.broken('cache')) sources.lost.add(name);
  for (const [stream, counts] of snapshot.rateCounts) parts.learner.counts.set(stream, counts);
  viewers.watched = new WatchTally(snapshot.retention);
  viewers.random.restore(snapshot.random);
  viewers.serials = snapshot.serials.viewers;
  viewers.downCells = faults.broken('cell');
  air.now = snapshot.now;
  air.serials = snapshot.serials.transmissions;
  if (snapshot.retuning) parts.retuning.restore(snapshot.retuning);
  air.channels.restore(snapshot.channels);
  for (const stream of catalogue.streams) {
    delivery.assign(
      stream,
      catalogue.isRetired(stream) ? null : snapshot.plan?.layouts[stream.index],
    );
  }

  const transmissions = new Map<number, Transmission>();
  for (const row of drain(snapshot.transmissions))
    transmissions.set(row[0], transmissionOf(parts, row));
  const find = (serial: number): Transmission => transmissions.get(serial) as Transmission;
  for (const one of transmissions.values()) if (one.state !== 'done') air.resume(one);
  for (const serial of snapshot.joinable) hybrid.rejoin(find(serial));
  if (snapshot.plan) delivery.follow(snapshot.plan);
  pooled.slot = snapshot.pooled.slot;
  pooled.channelPrice = snapshot.pooled.channelPrice;
  for (const { stream, lastSent, inFlight } of snapshot.pooled.audiences) {
    const audience = pooled.audienceOf(catalogue.streams[stream]);
    audience.lastSent.set(lastSent);
    audience.lastMulticast = audience.lastSent.reduce((latest, slot) => Math.max(latest, slot));
    audience.inFlight = inFlight.map(([serial, segment, previous]) => ({
      transmission: find(serial),
      segment,
      previous,
    }));
  }
  restoreViewers(parts, snapshot, find);
  const viewer = (id: string): Viewer => viewers.byId.get(id) as Viewer;
  parts.movement.step = snapshot.movement.step;
  for (const [id, track] of snapshot.movement.tracks) parts.movement.tracks.set(viewer(id), track);
  for (const [id, link] of snapshot.movement.firstLinks) viewers.firstLinks.set(viewer(id), link);
}
