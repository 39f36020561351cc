import type { KnownFormat } from '../../tables/known-format';

export const AKAMAI: KnownFormat = {
  name: 'Akamai DataStream',
  fetches: true,
  signs: [['reqTimeSec'], ['reqPath']],
  // Its streamId names the log, and no video.
  columns: {
    time: ['reqTimeSec'],
    url: ['reqPath'],
    video: [],
    query: ['queryStr'],
    client: ['cliIP'],
    agent: ['UA'],
  },
};
