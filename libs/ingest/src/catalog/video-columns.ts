import { BITRATE, DATA_SIZE, DURATION, LIMITS } from '@cellcast/units';
import type { Role } from '../tables/headers';

/** The columns that a catalogue and a trace share. */
export const VIDEO_ROLES = {
  video: {
    headers: [
      'videoid vid asset assetid content contentid media mediaid movie movieid item itemid object objectid objid obj clip clipid titleid program programid programme programmeid episodeid streamid vodid idvideo film',
      'id key videoname assetname contentname videotitle contenttitle',
      'title name file filename stream episode titel titre titulo',
    ],
  },
  length: {
    headers: [
      'videolength videoduration assetlength assetduration contentduration mediaduration medialength runtime runningtime len contentlength+',
      'duration dur lange laenge dauer laufzeit duree duracion durata',
      'seconds secs minutes mins',
    ],
    measure: DURATION,
  },
  bitrate: {
    headers: [
      'videobitrate avgbitrate averagebitrate meanbitrate datarate',
      'bandwidth bps kbps mbps kbit/s mbit/s br debit rate+',
    ],
    measure: BITRATE,
  },
  size: {
    headers: ['filesize objectsize objsize videosize assetsize contentsize', 'bytes'],
    measure: DATA_SIZE,
  },
} satisfies Record<string, Role>;

export const NO_VIDEO = 'no video id';
export const NO_LENGTH = 'no usable length';
export const NO_BITRATE = 'no usable bitrate';
export const NO_SIZE = 'no usable size';

export function isLength(seconds: number): boolean {
  return seconds > 0 && seconds <= LIMITS.videoSeconds;
}

export function isBitrate(bitsPerSecond: number): boolean {
  return bitsPerSecond > 0 && bitsPerSecond <= LIMITS.bitsPerSecond;
}
