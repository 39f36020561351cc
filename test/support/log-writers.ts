import { DateTime } from 'luxon';

/** One HTTP fetch, at whole seconds since 1970. */
export interface Fetch {
  at: number;
  address: string;
  port: number;
  path: string;
  method: string;
  status: number;
}

export interface Play {
  at: number;
  viewer: number;
  video: string;
  watched: number;
}

const AGENT = 'Mozilla/5.0 (X11; Linux x86_64) Player/1.0';
const PROXY = '10.0.0.7';
const at = (seconds: number, format: string, zone = 0) =>
  DateTime.fromSeconds(seconds, { locale: 'en-US' }).toUTC(zone).toFormat(format);
const local = (f: Fetch) => at(f.at, 'dd/MMM/yyyy:HH:mm:ss ZZZ', 330);
const iso = (f: Fetch) => at(f.at, "yyyy-MM-dd'T'HH:mm:ss.SSS'000Z'");
const day = (f: { at: number }, gap: string) => at(f.at, `yyyy-MM-dd'${gap}'HH:mm:ss`);
const socket = ({ address, port }: Fetch) =>
  `${address.includes(':') ? `[${address}]` : address}:${port}`;
const request = (f: Fetch, host = '') => `"${f.method} ${host}${f.path} HTTP/1.1"`;
const combined = (f: Fetch, client: string) =>
  `${client} - - [${local(f)}] ${request(f)} ${f.status} 900 "-" "${AGENT}"`;
const lines =
  <T>(write: (row: T) => string, head = '') =>
  (rows: T[]) =>
    `${head}${rows.map(write).join('\n')}\n`;
const json = (write: (f: Fetch) => object) => lines((f: Fetch) => JSON.stringify(write(f)));
const cloudFront = (f: Fetch) =>
  [
    day(f, '\t'),
    'FRA2-C1',
    900,
    f.address,
    f.method,
    'd1.example.org',
    f.path,
    f.status,
    '-',
    encodeURI(AGENT),
    '-',
  ].join('\t');

/** The name that `inspect` gives, a writer, and the format string if one is needed. */
export const FETCH_WRITERS: [string, (fetches: Fetch[]) => string, string?][] = [
  ['nginx or Apache', lines((f) => combined(f, f.address))],
  ['nginx or Apache', lines((f) => `${f.address} - - [${local(f)}] ${request(f)} ${f.status} -`)],
  ['nginx or Apache', lines((f) => combined(f, `tv.example.org:443 ${f.address}`))],
  ['nginx or Apache', lines((f) => combined(f, `${f.address}, 198.51.100.9, ${PROXY}`))],
  ['nginx or Apache', lines((f) => combined(f, `"${f.address}, 198.51.100.9" ${PROXY}`))],
  ['nginx or Apache', lines((f) => `${combined(f, PROXY)} "${f.address}, 198.51.100.9"`)],
  ['nginx or Apache', lines((f) => `${combined(f, PROXY)} rt=0.004 xff="${f.address}" cs=HIT`)],
  [
    'nginx or Apache',
    lines(
      (f) =>
        `${combined(f, f.address)} 310 0.004 [vod-80] [] 10.1.0.${f.port % 7}:8080 900 0.004 200 a${f.port}`,
    ),
  ],
  ['nginx or Apache', lines((f) => `Mar 14 20:00:00 edge1 nginx: ${combined(f, f.address)}`)],
  [
    'Traefik',
    lines((f) => `${combined(f, f.address)} ${f.port} "vod@docker" "http://10.1.0.2:80" 3ms`),
  ],
  [
    'Traefik',
    json((f) => ({
      ClientAddr: socket(f),
      ClientUsername: '-',
      DownstreamStatus: f.status,
      Duration: 3e6,
      RequestMethod: f.method,
      RequestPath: f.path,
      StartUTC: iso(f),
      time: iso({ ...f, at: f.at + 9 }),
    })),
  ],
  [
    'Squid',
    lines(
      (f) =>
        `${f.at}.000 ${String(f.port % 999).padStart(6)} ${f.address} TCP_MISS/${f.status} 900 ${f.method} http://example.org${f.path} - HIER_DIRECT/198.51.100.1 video/mp2t`,
    ),
  ],
  [
    'AWS Elastic Load Balancing',
    lines(
      (f) =>
        `h2 ${iso(f)} app/lb/0a1b ${f.address}:${f.port} 10.1.0.2:80 0.001 0.010 -1 ${f.status} 200 225 900 ${request(f, 'https://example.org:443')} "${AGENT}" - - arn:aws:tg "Root=1-${f.port}"`,
    ),
  ],
  [
    'AWS Elastic Load Balancing',
    lines(
      (f) =>
        `${iso(f)} lb ${f.address}:${f.port} 10.1.0.2:80 0.001 0.010 0.000 ${f.status} 200 0 900 ${request(f, 'http://example.org:80')}`,
    ),
  ],
  [
    'Amazon S3',
    lines(
      (f) =>
        `79a5 media [${local(f)}] ${f.address} - R${f.port} REST.${f.method}.OBJECT ${f.path.slice(1)} ${request(f)} ${f.status} - 900 900 10 9 "-" "${AGENT}" - aG9zdA== SigV4`,
    ),
  ],
  [
    'HAProxy',
    lines(
      (f) =>
        `Mar 14 20:00:00 lb haproxy[7]: ${f.address}:${f.port} [${at(f.at, 'dd/MMM/yyyy:HH:mm:ss.SSS')}] fe~ be/s1 0/0/1/7/+9 ${f.status} 900 - - ---- 3/1/1/0/0 0/0 ${request(f)}`,
    ),
  ],
  [
    'HAProxy',
    lines(
      (f) =>
        `${PROXY}:${f.port} [${at(f.at, 'dd/MMM/yyyy:HH:mm:ss.SSS')}] fe be/s1 0/0/1/7/9 ${f.status} 900 - - ---- 3/1/1/0/0 0/0 {example.org|${f.address}|${AGENT}} {} ${request(f)}`,
    ),
  ],
  [
    'Envoy',
    lines(
      (f) =>
        `[${iso(f)}] ${request(f)} ${f.status} - 0 900 5 4 "${f.address}" "${AGENT}" "r${f.port}" "example.org" "10.1.0.2:80"`,
    ),
  ],
  [
    'Envoy',
    lines(
      (f) =>
        `[${iso(f)}] ${request(f)} ${f.status} - via_upstream - "-" 0 900 5 4 "-" "${AGENT}" "r${f.port}" "example.org" "10.1.0.2:80" outbound|80||vod 10.1.0.3:${f.port} 10.1.0.4:80 ${socket(f)} - default`,
    ),
  ],
  ['nginx or Apache', lines((f) => `${combined(f, f.address)} "10.1.0.2:8080" 0.012`)],
  [
    'Caddy',
    json((f) => ({
      ts: f.at,
      request: {
        remote_ip: PROXY,
        client_ip: f.address,
        method: f.method,
        uri: f.path,
        headers: { 'User-Agent': [AGENT] },
      },
      user_id: '',
      duration: 0.01,
      size: 900,
      status: f.status,
    })),
  ],
  [
    'Caddy',
    json((f) => ({
      ts: f.at,
      request: { remote_addr: socket(f), method: f.method, uri: f.path },
      status: f.status,
    })),
  ],
  [
    'Akamai DataStream',
    json((f) => ({
      streamId: '7',
      reqId: `r${f.port}`,
      reqTimeSec: `${f.at}.000`,
      cliIP: f.address,
      statusCode: `${f.status}`,
      reqMethod: f.method,
      reqPath: f.path.slice(1),
      UA: encodeURI(AGENT),
      queryStr: '-',
    })),
  ],
  [
    'Cloudflare',
    lines(
      (f) =>
        `{"ClientIP":"${f.address}","ClientRequestMethod":"${f.method}","ClientRequestPath":"${f.path}","ClientRequestURI":"${f.path}?a=1","EdgeEndTimestamp":${f.at + 1}000000000,"EdgeResponseStatus":${f.status},"EdgeStartTimestamp":${f.at}000000000,"OriginResponseStatus":0}`,
    ),
  ],
  [
    'CloudFront',
    lines(
      cloudFront,
      '#Version: 1.0\n#Fields: date time x-edge-location sc-bytes c-ip cs-method cs(Host) cs-uri-stem sc-status cs(Referer) cs(User-Agent) cs-uri-query\n',
    ),
  ],
  ['CloudFront', lines(cloudFront)],
  [
    'IIS or another W3C log',
    lines((f) =>
      f.port % 2
        ? `#Fields: date time s-ip cs-method cs-uri-stem c-ip sc-status\r\n${day(f, ' ')} 10.1.0.2 ${f.method} ${f.path} ${f.address} ${f.status}\r`
        : `#Software: IIS\r\n#Fields: c-ip sc-status time-taken date time cs-uri-stem cs-method\r\n${f.address} ${f.status} 12 ${day(f, ' ')} ${f.path} ${f.method}\r`,
    ),
  ],
  [
    'the format string',
    lines(
      (f) =>
        `[${local(f)}] ${f.status} ${PROXY} ${f.address}, 198.51.100.9 ${f.method} https://example.org${f.path}?a=1 "${AGENT}"`,
    ),
    '[$time_local] $status $remote_addr $http_x_forwarded_for $request_method $scheme://$host$uri$is_args$args "$http_user_agent"',
  ],
  [
    'the format string',
    lines((f) => `${f.at}.000|${f.address}|${f.method} ${f.path} HTTP/2.0|${f.status}|${AGENT}`),
    "log_format piped escape=none '$msec|$remote_addr|$request|' '$status|$http_user_agent';",
  ],
  [
    'the format string',
    lines(
      (f) =>
        `${at(f.at, 'yyyy-MM-dd HH:mm:ss.SSS ZZZ', -300)} ${f.address} ${f.status} ${request(f)} 12`,
    ),
    String.raw`LogFormat "%{%Y-%m-%d %H:%M:%S}t.%{msec_frac}t %{%z}t %a %>s \"%r\" %D" timed`,
  ],
];

const wowza = (p: Play) =>
  (['connect', 'create', 'play', 'stop', 'destroy'] as const)
    .map((event, i) =>
      [
        at(p.at + (i > 2 ? p.watched : 0), 'yyyy-MM-dd\tHH:mm:ss', 60),
        'CET',
        event,
        i ? 'stream' : 'session',
        200,
        '192.0.2.1',
        p.viewer,
        i ? p.video : '-',
        i ? '3600.0' : '-',
      ].join('\t'),
    )
    .join('\n');
const JELLYFIN = [
  'DateCreated',
  'UserId',
  'ItemId',
  'ItemType',
  'ItemName',
  'PlaybackMethod',
  'ClientName',
  'DeviceName',
  'PlayDuration',
];
const jellyfin = (p: Play) => [
  `${day(p, ' ')}.0000000`,
  `u${p.viewer}`,
  p.video,
  'Movie',
  'A "film',
  'DirectPlay',
  'Web',
  'TV',
  `${p.watched}`,
];

/** The last is false for a format that does not say how much was watched. */
export const PLAY_WRITERS: [string, (plays: Play[]) => string, boolean?][] = [
  [
    'Wowza Streaming Engine',
    lines(
      wowza,
      '#Fields: date\ttime\ttz\tx-event\tx-category\tx-status\tc-ip\tc-client-id\tx-sname\tx-file-length\n',
    ),
  ],
  [
    'Tautulli',
    (plays) =>
      JSON.stringify(
        {
          response: {
            result: 'success',
            data: {
              data: plays.map((p) => ({
                id: p.viewer,
                date: p.at,
                started: p.at,
                stopped: p.at + p.watched + 5,
                duration: p.watched,
                paused_counter: 5,
                percent_complete: 1,
                rating_key: p.video,
                title: 'Pilot',
                state: null,
              })),
            },
          },
        },
        null,
        1,
      ),
  ],
  [
    'Plex',
    (plays) =>
      JSON.stringify({
        MediaContainer: {
          size: plays.length,
          Metadata: plays.map((p) => ({
            historyKey: `/h/${p.viewer}`,
            key: `/m/${p.video}`,
            ratingKey: p.video,
            title: 'Pilot',
            type: 'episode',
            originallyAvailableAt: '2020-01-01',
            viewedAt: p.at,
          })),
        },
      }),
    false,
  ],
  [
    'Jellyfin or Emby',
    (plays) => JSON.stringify({ colums: JELLYFIN, results: plays.map(jellyfin), message: '' }),
  ],
  ['Jellyfin or Emby', lines((p) => jellyfin(p).join('\t'))],
  [
    'Netflix viewing activity',
    lines(
      (p) => `P${p.viewer},${day(p, ' ')},${at(p.watched, 'HH:mm:ss')},,"${p.video}",,TV,00:00:09`,
      'Profile Name,Start Time,Duration,Attributes,Title,Supplemental Video Type,Device Type,Bookmark\n',
    ),
  ],
];
