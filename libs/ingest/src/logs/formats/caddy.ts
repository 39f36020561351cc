import type { KnownFormat } from '../../tables/known-format';

export const CADDY: KnownFormat = {
  name: 'Caddy',
  fetches: true,
  signs: [
    ['ts'],
    ['request.uri'],
    ['request.client_ip', 'request.remote_ip', 'request.remote_addr'],
  ],
  columns: {
    time: ['ts'],
    url: ['request.uri'],
    client: ['request.client_ip', 'request.remote_ip', 'request.remote_addr'],
    method: ['request.method'],
    status: ['status'],
  },
};
