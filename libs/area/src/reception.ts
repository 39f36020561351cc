import { sessionOf } from '@cellcast/radio';
import { type Feed, listensUntil, type Range } from '@cellcast/scheduler';
import type { Passage, Reception, Tuning, Viewing } from './messages';
import type { AreaSetup } from './setup';
import type { Viewer } from './viewer';

function tuningsOf({ tuned, viewer }: Feed): Tuning[] {
  return tuned.map((channel) => {
    const start = Math.max(viewer.at, channel.start);
    const end = Math.max(start, Math.min(channel.stopAt, listensUntil(channel, viewer)));
    return { channel: channel.channel, start, end, from: channel.from, to: channel.to };
  });
}

/** The first patch, and all unicast that is under way or to come. */
function unicastOf(feed: Feed): Passage[] {
  const { from } = feed.viewer;
  const pending = feed.pendingUnicast();
  const patch: Range[] =
    feed.patchTo > from && pending[0]?.[0] !== from ? [[from, feed.patchTo]] : [];
  return [...patch, ...pending].map(([from, to]) => ({
    start: feed.playsAt(from),
    end: feed.playsAt(to),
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
    quality: viewer.stream.level,
    state: viewer.feed ? 'playing' : 'paused',
    at: viewer.at,
    from: viewer.from,
    endsAt: viewer.wakeAt,
    streams: viewer.feeds().map((feed) => {
      const multicast = tuningsOf(feed);
      if (plmn)
        for (const tuning of multicast) tuning.tmgi = sessionOf(tuning.channel, ordinal, plmn).tmgi;
      const reception = {
        level: feed.stream.level,
        scheme: feed.scheme,
        unicast: unicastOf(feed),
        multicast,
      };
      return feed.scheme === 'POOLED' ? { ...reception, segmentSeconds: slotSeconds } : reception;
    }),
  };
}

export function viewingOf(feed: Feed, to: number, { cells, settings }: AreaSetup): Viewing {
  const { viewer, stream } = feed;
  const limited = settings.terminal.receive !== undefined || settings.terminal.buffer !== undefined;
  return {
    id: viewer.viewingId,
    video: stream.video,
    stream: stream.index,
    level: stream.level,
    cell: cells[viewer.cell].id,
    at: viewer.at,
    from: viewer.from,
    to,
    tuning: feed.scheme !== 'POOLED' ? tuningsOf(feed) : limited ? 'listed' : 'any',
  };
}
