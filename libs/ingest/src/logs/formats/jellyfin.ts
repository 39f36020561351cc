import type { KnownFormat } from '../../tables/known-format';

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
