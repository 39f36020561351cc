import type { KnownFormat } from '../../tables/known-format';

/** Akamai's log delivery calls the client `cs-ip`. */
export const W3C: KnownFormat = {
  name: 'IIS or another W3C log',
  fetches: true,
  signs: [['cs-uri-stem', 'cs-uri']],
  columns: { url: ['cs-uri-stem', 'cs-uri'], client: ['c-ip', 'cs-ip'] },
};
