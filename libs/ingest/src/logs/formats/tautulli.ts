import type { KnownFormat } from '../../tables/known-format';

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
