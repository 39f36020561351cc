import type { KnownFormat } from '../../tables/known-format';

/** The answer to `/status/sessions/history/all`. */
export const PLEX: KnownFormat = {
  name: 'Plex',
  signs: [['viewedAt'], ['historyKey', 'ratingKey']],
  columns: { time: ['viewedAt'], date: [], video: ['ratingKey', 'key', 'title'], event: [] },
};
