import { BITS_PER_MEGABIT } from '@cellcast/kit';
import { sessionOf } from '@cellcast/radio';
import type { Flow } from '@cellcast/scheduler';
import type { LinkReport, Reception, StreamReception, Viewing } from './messages';
import type { AreaSetup } from './setup';
import type { Viewer, ViewerLink } from './viewer';

export function linkReportOf(link: ViewerLink, { cells, settings }: AreaSetup): LinkReport {
  return {
    cell: cells[link.cell].id,
    linkMbps: settings.radio && link.bitsPerAirtime / BITS_PER_MEGABIT,
    multicastMcs: settings.radio && link.multicastMcs,
  };
}

export function receptionOf(viewer: Viewer, setup: AreaSetup, listsSlot: boolean): Reception {
  const { cell, linkMbps } = linkReportOf(viewer, setup);
  const plmn = setup.settings.radio?.plmn;
  let firstGapAt = Infinity;
  const streams = viewer.flows().map((flow): StreamReception => {
    const reception = flow.scheduler.reception(flow, listsSlot);
    const { unicast, multicast, segmentSeconds, runsOutAt = Infinity } = reception;
    firstGapAt = Math.min(firstGapAt, runsOutAt);
    if (plmn)
      for (const one of multicast) one.tmgi = sessionOf(one.channel, setup.ordinal, plmn).tmgi;
    return { level: flow.stream.level, scheme: flow.scheme, unicast, multicast, segmentSeconds };
  });
  return {
    id: viewer.id,
    video: viewer.stream.video,
    cell,
    linkMbps,
    quality: viewer.stream.level,
    state: viewer.flow ? 'playing' : 'paused',
    at: viewer.at,
    from: viewer.from,
    endsAt: viewer.wakeAt,
    runsOutAt: firstGapAt < Infinity ? firstGapAt : undefined,
    streams,
  };
}

export function viewingOf(flow: Flow, to: number, first: ViewerLink, setup: AreaSetup): Viewing {
  const { viewer, stream } = flow;
  const { cell, linkMbps, multicastMcs } = linkReportOf(first, setup);
  return {
    id: viewer.viewingId,
    video: stream.video,
    stream: stream.index,
    level: stream.level,
    cell,
    linkMbps,
    multicastMcs,
    at: viewer.at,
    from: viewer.from,
    to,
    windows: flow.scheduler.taken(flow),
  };
}
