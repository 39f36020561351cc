import { BITS_PER_MEGABIT } from '@cellcast/kit';
import { sessionOf } from '@cellcast/radio';
import { type Flow, listensUntil } from '@cellcast/scheduler';
import type { Reception, ReceptionWindow, TimedRange, Viewing } from './messages';
import type { AreaSetup } from './setup';
import type { Viewer } from './viewer';

function linkMbpsOf({ bitsPerAirtime }: Pick<Viewer, 'bitsPerAirtime'>): number | undefined {
  return bitsPerAirtime > 0 ? bitsPerAirtime / BITS_PER_MEGABIT : undefined;
}

function windowsOf({ tuned, viewer }: Flow): ReceptionWindow[] {
  return tuned.map((channel) => {
    const start = Math.max(viewer.at, channel.start);
    const end = Math.max(start, Math.min(channel.stopAt, listensUntil(channel, viewer)));
    return { channel: channel.channel, start, end, from: channel.from, to: channel.to };
  });
}

/** The first patch, and all unicast that is under way or to come. */
function unicastOf(flow: Flow): TimedRange[] {
  const { from } = flow.viewer;
  const ranges = flow.pendingUnicast();
  if (flow.patchTo > from && ranges[0]?.[0] !== from) ranges.unshift([from, flow.patchTo]);
  return ranges.map(([from, to]) => ({
    start: flow.playsAt(from),
    end: flow.playsAt(to),
    from,
    to,
  }));
}

export function receptionOf(
  viewer: Viewer,
  { cells, settings, ordinal }: AreaSetup,
  slotSeconds: number,
): Reception {
  const plmn = settings.radio?.plmn;
  return {
    id: viewer.id,
    video: viewer.stream.video,
    cell: cells[viewer.cell].id,
    linkMbps: linkMbpsOf(viewer),
    quality: viewer.stream.level,
    state: viewer.flow ? 'playing' : 'paused',
    at: viewer.at,
    from: viewer.from,
    endsAt: viewer.wakeAt,
    streams: viewer.flows().map((flow) => {
      const multicast = windowsOf(flow);
      if (plmn)
        for (const window of multicast) window.tmgi = sessionOf(window.channel, ordinal, plmn).tmgi;
      const reception = {
        level: flow.stream.level,
        scheme: flow.scheme,
        unicast: unicastOf(flow),
        multicast,
      };
      return flow.scheme === 'POOLED' ? { ...reception, segmentSeconds: slotSeconds } : reception;
    }),
  };
}

export function viewingOf(flow: Flow, to: number, { cells, settings }: AreaSetup): Viewing {
  const { viewer, stream } = flow;
  const limited = settings.terminal.receive !== undefined || settings.terminal.buffer !== undefined;
  return {
    id: viewer.viewingId,
    video: stream.video,
    stream: stream.index,
    level: stream.level,
    cell: cells[viewer.cell].id,
    linkMbps: linkMbpsOf(viewer),
    at: viewer.at,
    from: viewer.from,
    to,
    windows: flow.scheme !== 'POOLED' ? windowsOf(flow) : limited ? 'listed' : 'any',
  };
}
