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
