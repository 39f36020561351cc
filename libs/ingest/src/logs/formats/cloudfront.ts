import type { KnownFormat } from '../../tables/known-format';
import { ONLY_FETCHES } from './pieces';

export const CLOUDFRONT: KnownFormat = {
  name: 'CloudFront',
  fetches: true,
  signs: [['cs-uri-stem'], ['x-edge-location', 'x-edge-result-type', 'x-edge-request-id']],
  columns: { time: ['timestamp(ms)', 'timestamp', 'time'], url: ['cs-uri-stem'], client: ['c-ip'] },
};

/** A standard log whose two header lines were taken off. */
export const CLOUDFRONT_ROWS: KnownFormat = {
  name: CLOUDFRONT.name,
  ...ONLY_FETCHES,
  columns: { ...ONLY_FETCHES.columns, date: ['date'] },
  entry:
    /^(?<date>\d{4}-\d\d-\d\d)\t(?<time>[\d:]{8})\t[A-Z]{3}[\w-]+\t\d+\t(?<client>\S+)\t(?<method>[A-Z]+)\t\S+\t(?<url>\S+)\t(?<status>\d{3})\t\S+\t(?<agent>\S+)\t(?<query>\S+)(?:(?:\t\S+){7}\t(?<forwarded>[^\t]+))?/,
};
