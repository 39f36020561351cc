// The access logs of CDNs and cloud services.
import type { KnownFormat } from '../../tables/known-format';
import { BRACKETED_TIME, entryOf, ONLY_FETCHES, QUOTED, REQUEST } from './pieces';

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

/** An Application Load Balancer's line is a Classic one's with the type of request in front. */
export const AWS_LOAD_BALANCER: KnownFormat = {
  name: 'AWS Elastic Load Balancing',
  ...ONLY_FETCHES,
  entry: entryOf(
    String.raw`(?:\w+ )?(?<time>\d{4}-\S+Z) \S+`,
    String.raw`(?<client>\S+):\d+ \S+(?: -?[\d.]+){3}`,
    String.raw`(?<status>\d+|-) \S+ \d+ \d+`,
    `${REQUEST}(?: "(?<agent>${QUOTED})")?`,
  ),
};

/** Server access logs. */
export const S3: KnownFormat = {
  name: 'Amazon S3',
  ...ONLY_FETCHES,
  entry: entryOf(
    String.raw`\S+ \S+`,
    BRACKETED_TIME,
    String.raw`(?<client>\S+) \S+ \S+ [A-Z\d]+\.[\w.]+ \S+`,
    `(?:${REQUEST}|-)`,
    String.raw`(?<status>\d{3}|-)(?:(?: \S+){5} (?:"[^"]*"|-) "(?<agent>[^"]*))?`,
  ),
};
