import { BITS_PER_MEGABIT } from '@cellcast/kit';
import { sessionOf } from '@cellcast/radio';
import {
  BookedFlow,
  type Flow,
  listensUntil,
  type PooledScheduler,
  type Range,
  rangesOf,
  runsOutAt,
} from '@cellcast/scheduler';
import type { LinkReport, Reception, ReceptionWindow, TimedRange, Viewing } from './messages';
import type { AreaSetup } from './setup';
import type { Viewer, ViewerLink } from './viewer';

export function linkReportOf(link: ViewerLink, { cells, settings }: AreaSetup): LinkReport {
  return {
    cell: cells[link.cell].id,
    linkMbps: settings.radio && link.bitsPerAirtime / BITS_PER_MEGABIT,
    multicastMcs: settings.radio && link.multicastMcs,
  };
}

function windowsOf(flow: Flow): ReceptionWindow[] {
  if (flow instanceof BookedFlow)
    return flow.takes
      .toSorted((a, b) => a.start - b.start || a.from - b.from)
      .map(({ channel, start, end, from, to }) => ({
        channel,
        start,
        end,
        from,
        to,
      }));
  const { tuned, viewer } = flow;
  return tuned.map((channel) => {
    const start = Math.max(viewer.at, channel.start);
    const end = Math.max(start, Math.min(channel.stopAt, listensUntil(channel, viewer)));
    return { channel: channel.channel, start, end, from: channel.from, to: channel.to };
  });
}

function slotWindowsOf(flow: Flow, pooled: PooledScheduler): ReceptionWindow[] {
  return pooled
    .onAirFor(flow)
    .map(({ channel, start, stopAt, from, to }) => ({ channel, start, end: stopAt, from, to }));
}

function asItPlays(flow: Flow, [from, to]: Range): TimedRange {
  return { start: flow.playsAt(from), end: flow.playsAt(to), from, to };
}

/** What is on its way ahead has its own times. The rest has the latest ones, and may come sooner. */
function bookedUnicastOf(flow: BookedFlow): TimedRange[] {
  const { unicast, pace } = flow;
  let start = unicast?.timeZero ?? 0;
  const given = flow
    .pendingUnicast()
    .map(([from, to]) =>
      pace > 0
        ? { start, end: (start += (to - from) / pace), from, to }
        : asItPlays(flow, [from, to]),
    );
  return [
    ...given,
    ...rangesOf(flow.needs, flow.givenTo, flow.promisedTo).map((range) => asItPlays(flow, range)),
  ];
}

/** The first patch, and all unicast that is under way or to come. */
function unicastOf(flow: Flow, pooled: PooledScheduler): TimedRange[] {
  if (flow instanceof BookedFlow) return bookedUnicastOf(flow);
  const { from } = flow.viewer;
  const ranges = flow.scheme === 'POOLED' ? pooled.decidedUnicast(flow) : flow.pendingUnicast();
  if (flow.patchTo > from && ranges[0]?.[0] !== from) ranges.unshift([from, flow.patchTo]);
  return ranges.map((range) => asItPlays(flow, range));
}

function runsOutOf(viewer: Viewer): number | undefined {
  const at = Math.min(...viewer.flows().map((flow) => runsOutAt(flow as BookedFlow)));
  return at < Infinity ? at : undefined;
}

export function receptionOf(
  viewer: Viewer,
  { cells, settings, ordinal }: AreaSetup,
  slotSeconds: number,
  pooled: PooledScheduler,
  listsSlot = false,
): Reception {
  const plmn = settings.radio?.plmn;
  return {
    id: viewer.id,
    video: viewer.stream.video,
    cell: cells[viewer.cell].id,
    linkMbps: settings.radio && viewer.bitsPerAirtime / BITS_PER_MEGABIT,
    quality: viewer.stream.level,
    state: viewer.flow ? 'playing' : 'paused',
    at: viewer.at,
    from: viewer.from,
    endsAt: viewer.wakeAt,
    runsOutAt: viewer.flow instanceof BookedFlow ? runsOutOf(viewer) : undefined,
    streams: viewer.flows().map((flow) => {
      const bids = listsSlot && flow.scheme === 'POOLED' && !(flow instanceof BookedFlow);
      const multicast = bids ? slotWindowsOf(flow, pooled) : windowsOf(flow);
      if (plmn)
        for (const window of multicast) window.tmgi = sessionOf(window.channel, ordinal, plmn).tmgi;
      const reception = {
        level: flow.stream.level,
        scheme: flow.scheme,
        unicast: unicastOf(flow, pooled),
        multicast,
      };
      return flow.scheme === 'POOLED' ? { ...reception, segmentSeconds: slotSeconds } : reception;
    }),
  };
}

export function viewingOf(flow: Flow, to: number, first: ViewerLink, setup: AreaSetup): Viewing {
  const { settings } = setup;
  const { viewer, stream } = flow;
  const { cell, linkMbps, multicastMcs } = linkReportOf(first, setup);
  const limited = settings.terminal.receive !== undefined || settings.terminal.buffer !== undefined;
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
    windows:
      flow instanceof BookedFlow
        ? flow.takes
        : flow.scheme !== 'POOLED'
          ? windowsOf(flow)
          : limited
            ? 'listed'
            : 'any',
  };
}
