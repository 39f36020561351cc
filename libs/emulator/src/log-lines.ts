import type { Burst, CarrierChange, Move, Viewing } from '@cellcast/area';
import { bytesFrom, type Stream } from '@cellcast/video';

/** Fields that are undefined are left out of the log. */
interface Common {
  video: string;
  /** Only for a layer or a rendition. */
  level?: number;
  /** Only where there are several areas. */
  area?: string;
}

export interface RequestLine extends Common {
  type: 'request';
  id: string;
  at: number;
  /** Seconds that it played, from position `from` (0 if absent). */
  length: number;
  from?: number;
  cell: string;
  /** With a radio: what it would get from its whole cell, after overhead. */
  linkMbps?: number;
  /** With a radio: the highest MCS at which it decodes a multicast, or -1. */
  multicastMcs?: number;
  tuned?: { channel: number; start: number; end: number }[];
}

export interface BurstLine
  extends
    Common,
    Pick<
      Burst,
      'start' | 'end' | 'from' | 'to' | 'request' | 'cell' | 'channel' | 'listeners' | 'cached'
    > {
  type: 'burst';
  bitrate: number;
  /** Only for a title with media, whose rate varies about its `bitrate`. */
  bytes?: number;
}

export interface MoveLine extends Move, Pick<Common, 'area'> {
  type: 'move';
}

export interface CarrierLine extends CarrierChange, Pick<Common, 'area'> {
  type: 'carrier';
}

export type LogLine = RequestLine | BurstLine | MoveLine | CarrierLine;

export function requestLine(
  { id, at, from, to, cell, linkMbps, multicastMcs, windows }: Viewing,
  stream: Stream,
  area: string | undefined,
): RequestLine {
  return {
    type: 'request',
    id,
    video: stream.video,
    at,
    length: to - from,
    from: from > 0 ? from : undefined,
    level: stream.levels > 1 ? stream.level : undefined,
    area,
    cell,
    linkMbps,
    multicastMcs,
    tuned:
      typeof windows === 'string'
        ? undefined
        : windows.map(({ channel, start, end }) => ({ channel, start, end })),
  };
}

export function burstLine(burst: Burst, stream: Stream, area: string | undefined): BurstLine {
  const { start, end, from, to, request, cell, channel, listeners, cached } = burst;
  const level = stream.levels > 1 ? stream.level : undefined;
  return {
    type: 'burst',
    video: stream.video,
    start,
    end,
    from,
    to,
    request,
    level,
    area,
    cell,
    channel,
    listeners,
    bitrate: stream.bitsPerSecond,
    bytes: stream.media && Math.round(bytesFrom(stream, from, to - from)),
    cached,
  };
}
