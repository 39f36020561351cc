import type { KnownFormat } from '../../tables/known-format';

export const NETFLIX: KnownFormat = {
  name: 'Netflix viewing activity',
  signs: [['Start Time'], ['Duration'], ['Bookmark', 'Latest Bookmark', 'Supplemental Video Type']],
  // Its duration is the time played.
  columns: { time: ['Start Time'], video: ['Title'], length: [], watched: ['Duration'] },
};
