// The logs and histories of media servers and services, whose rows are plays or events.
import type { KnownFormat } from '../../tables/known-format';

/** A row is an event of the server, a connection or a stream. */
export const WOWZA: KnownFormat = {
  name: 'Wowza Streaming Engine',
  signs: [['x-event'], ['x-category', 'x-sname', 'c-client-id']],
  columns: {
    zone: ['tz'],
    event: ['x-event'],
    video: ['x-sname', 'x-file-name'],
    length: ['x-file-length'],
    session: ['c-client-id'],
    url: ['cs-uri-stem', 'x-suri-stem', 'x-suri'],
  },
};

/** The answer to `get_history`. */
export const TAUTULLI: KnownFormat = {
  name: 'Tautulli',
  signs: [
    ['started'],
    ['paused_counter', 'rating_key', 'percent_complete'],
    ['stopped', 'full_title', 'rating_key'],
  ],
  // Its duration is the time played.
  columns: {
    time: ['started'],
    date: [],
    video: ['rating_key', 'full_title', 'title'],
    length: [],
    watched: ['play_duration', 'duration'],
    event: [],
  },
};

/** The answer to `/status/sessions/history/all`. */
export const PLEX: KnownFormat = {
  name: 'Plex',
  signs: [['viewedAt'], ['historyKey', 'ratingKey']],
  columns: { time: ['viewedAt'], date: [], video: ['ratingKey', 'key', 'title'], event: [] },
};

/** The table of the Playback Reporting plug-in. */
export const JELLYFIN: KnownFormat = {
  name: 'Jellyfin or Emby',
  signs: [['DateCreated'], ['ItemId', 'ItemName'], ['PlayDuration', 'PlaybackMethod']],
  columns: { time: ['DateCreated'], video: ['ItemId', 'ItemName'], watched: ['PlayDuration'] },
};

/** The plug-in's backup of that table, which has no header. */
export const JELLYFIN_BACKUP: KnownFormat = {
  name: JELLYFIN.name,
  entry:
    /^(?<time>\d{4}-[\d :.-]+)\t[\w-]*\t(?<video>[\w-]+)\t[^\t]*\t[^\t]*\t(?:Direct|Transcode)[^\t]*\t[^\t]*\t[^\t]*\t(?<watched>\d+)/,
};

export const NETFLIX: KnownFormat = {
  name: 'Netflix viewing activity',
  signs: [['Start Time'], ['Duration'], ['Bookmark', 'Latest Bookmark', 'Supplemental Video Type']],
  // Its duration is the time played.
  columns: { time: ['Start Time'], video: ['Title'], length: [], watched: ['Duration'] },
};
