import { type Scheduler, SCHEDULERS, type SnapshotLinks, Transmission } from '@cellcast/scheduler';
import { WatchTally } from '@cellcast/video';
import { copyMeters } from './meters';
import type { AreaParts } from './parts';
import {
  type AreaSnapshot,
  FLOW_FIELDS,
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

/** By its place in the snapshot. That of a plugin which is not loaded fails only when it is asked for. */
type StoredSchedulers = (place: number) => [Scheduler, ReturnType<Scheduler['restore']>];

function restoreSchedulers(
  { delivery }: AreaParts,
  { schedulers }: AreaSnapshot,
  links: SnapshotLinks,
): StoredSchedulers {
  const open = ([name, state]: [string, unknown]): ReturnType<StoredSchedulers> => {
    const scheduler = delivery.named(name);
    return [scheduler, scheduler.restore(state, links)];
  };
  const opened = schedulers.map((one) => SCHEDULERS.names.includes(one[0]) && open(one));
  return (place) => opened[place] || open(schedulers[place]);
}

function restoreViewers(
  { catalogue, viewers }: AreaParts,
  snapshot: AreaSnapshot,
  links: SnapshotLinks,
  schedulerAt: StoredSchedulers,
): void {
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
    const streams = row.length > VIEWER_FIELDS ? catalogue.streamsFor(viewer.stream) : [];
    streams.forEach((stream, i) => {
      const fields = row.slice(VIEWER_FIELDS + i * FLOW_FIELDS) as FlowRow;
      const [place, scheme, patchTo, unicast, queued, own] = fields;
      const [scheduler, restoreFlow] = schedulerAt(place);
      const flow = (viewer.flow = scheduler.newFlow(viewer, stream, scheme, viewer.flow));
      flow.patchTo = patchTo;
      flow.queuedUnicast = queued ? queued.map(([from, to]) => [from, to]) : undefined;
      if (unicast >= 0) (flow.unicast = links.transmission(unicast)).flow = flow;
      restoreFlow(flow, own);
    });
    viewers.restore(viewer);
  }
}

/** Fills the parts of an area that was made with no videos and no faults. */
export function restoreParts(parts: AreaParts, snapshot: AreaSnapshot): void {
  const { catalogue, delivery, viewers, sources, faults } = parts;
  const { air } = delivery;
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
  for (const one of transmissions.values()) if (one.state !== 'done') air.resume(one);
  if (snapshot.plan) delivery.follow(snapshot.plan);
  const links = {
    streams: catalogue.streams,
    transmission: (serial: number) => transmissions.get(serial) as Transmission,
  };
  const schedulerAt = restoreSchedulers(parts, snapshot, links);
  for (const [channel, place] of snapshot.owners) [air.owners[channel]] = schedulerAt(place);
  restoreViewers(parts, snapshot, links, schedulerAt);
  delivery.cells.restore(snapshot.roundEnds);
  const viewer = (id: string): Viewer => viewers.byId.get(id) as Viewer;
  parts.movement.step = snapshot.movement.step;
  for (const [id, track] of snapshot.movement.tracks) parts.movement.tracks.set(viewer(id), track);
  for (const [id, link] of snapshot.movement.firstLinks) viewers.firstLinks.set(viewer(id), link);
}
