import type { KnownFormat } from '../../tables/known-format';

/** The `http_requests` data set of Logpush. */
export const CLOUDFLARE: KnownFormat = {
  name: 'Cloudflare',
  fetches: true,
  signs: [
    ['EdgeStartTimestamp', 'EdgeEndTimestamp'],
    ['ClientRequestURI', 'ClientRequestPath'],
  ],
  columns: {
    time: ['EdgeStartTimestamp', 'EdgeEndTimestamp'],
    url: ['ClientRequestURI', 'ClientRequestPath'],
    client: ['ClientIP'],
    status: ['EdgeResponseStatus', 'OriginResponseStatus'],
  },
};
