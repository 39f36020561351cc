import { quoted } from '@cellcast/kit';
import type { DemandSettings } from '@cellcast/scenario';
import { NO_VIDEO } from '../catalog/video-columns';
import type { Column } from '../tables/columns';
import { NO_NAME } from '../tables/names';
import type { Row } from '../tables/row';
import { Clients } from './clients';
import { cmcdSessionOfUrl } from './columns/addresses';
import type { TraceTable } from './columns/roles';
import {
  hasPlayTime,
  isPiece,
  isSegment,
  isWholeFile,
  splitRequestLine,
  statusIn,
} from './columns/urls';
import { mostly } from './columns/values';
import { type LogSource, NO_TIME, RequestLog } from './log';
import { TimedRecords } from './records';
import { examplePattern, NO_MATCH, type UrlMatch, urlMatcher } from './url-ids';
import { NOT_IN_CATALOG } from './videos';
import { FETCH, foldViewings, NOT_MEDIA, UNNUMBERED } from './viewings';

type UrlSettings = DemandSettings['urls'];

export const NOT_A_GET = 'not a GET';
export const FAILED = 'a fetch that failed or was redirected';

/** Whether the rows name the video, and yet are fetches of its segments. */
function hasSegmentsOfVideos(table: TraceTable, url: Column, video: Column): boolean {
  const cells = table.cellsOf(url);
  if (!mostly({ cells }, isSegment)) return false;
  const paths = new Map<string, string>();
  return table.cellsOf(video).some((id, row) => {
    const [path] = cells[row].split('?');
    if (!paths.has(id)) paths.set(id, path);
    return paths.get(id) !== path;
  });
}

/** Whether a log is of HTTP fetches, many to a viewing, and not of viewers' requests. */
export function isAccessLog(table: TraceTable, { pattern }: UrlSettings): boolean {
  const [url, video] = [table.peek('url'), table.peek('video')];
  if (pattern !== undefined) return true;
  if (!url) return false;
  if (video) return hasSegmentsOfVideos(table, url, video);
  return table.layout.known?.fetches || table.has('status') || table.sampleOf(url).some(isPiece);
}

function isGet(row: Row, column: number): boolean {
  const { bytes } = row;
  const at = row.starts[column];
  const isPlain =
    row.ends[column] - at === 3 &&
    bytes[at] === 0x47 &&
    bytes[at + 1] === 0x45 &&
    bytes[at + 2] === 0x54;
  return isPlain || row.isEmpty(column) || /^get$/i.test(row.text(column));
}

function hasSucceeded(row: Row, column: number): boolean {
  const { bytes } = row;
  const at = row.starts[column];
  const isPlain = row.ends[column] - at === 3 && bytes[at] === 0x32 && bytes[at + 1] === 0x30;
  if (isPlain || row.lacks(column)) return true;
  const status = statusIn(row.text(column));
  return (status >= 200 && status < 300) || status === 304;
}

/** What a URL's cell says of a fetch. */
interface Fetched {
  session?: string;
  isGet: boolean;
  /** Undefined where there is no pattern. */
  video?: number;
  /** Its number, UNNUMBERED or NOT_MEDIA. */
  segment: number;
}

function fetchedAt(text: string, match?: (url: string, cell: string) => UrlMatch): Fetched {
  const { method = 'GET', url: path = text } = (text.includes(' ') && splitRequestLine(text)) || {};
  const { video, written = '', segment = NaN } = match?.(path, text) ?? {};
  const number = segment >= 0 ? segment : UNNUMBERED;
  return {
    session: cmcdSessionOfUrl(path),
    isGet: method === 'GET',
    video,
    segment: hasPlayTime(path, written) ? number : NOT_MEDIA,
  };
}

function askForPattern(table: TraceTable, url: Column): never {
  const urls = table.sampleOf(url).map((text) => splitRequestLine(text)?.url ?? text);
  const example = urls.find(isPiece) ?? urls.find(isWholeFile) ?? urls[0] ?? '';
  const format = table.layout.known ? ` (${table.layout.known.name})` : '';
  throw table.inputError(
    `it is an access log${format}, and which part of a URL such as ${quoted(example)} names the video is not known; give a pattern, as in --set 'demand.urls.pattern=${examplePattern(example)}'`,
  );
}

function explain(table: TraceTable, clients: Clients, { gap, segment }: UrlSettings): void {
  table.note(
    clients.areKnown
      ? `a client's fetches of one video, up to ${gap} s apart, are one viewing; demand.urls.gap changes that`
      : 'no column tells the clients apart, so each fetch is a viewing; name one in demand.columns.client',
  );
  if (table.layout.known?.entry && clients.areKnown && clients.surestSign !== 'address')
    table.note(
      `clients are told apart by their ${clients.surestSign}; demand.columns.client changes that`,
    );
  if (!table.has('status') && table.spec.columns?.status === undefined)
    table.note(
      'no status column was found, so fetches that failed count too; name one in demand.columns.status',
    );
  if (!segment)
    table.note(
      'each viewing is taken to be of the whole video; set demand.urls.segment to count what was fetched',
    );
}

/** Reads a web server's or a CDN's log, and folds its fetches into viewings. */
export async function readFetchRows(
  { table, clock, videos }: LogSource,
  settings: UrlSettings,
): Promise<RequestLog> {
  const { pattern, gap, segment } = settings;
  const url = (table.use('url') ?? table.use('video')) as Column;
  const ids = pattern === undefined ? undefined : urlMatcher(pattern, videos.ids);
  const idColumn = (ids ? url : (table.use('video') ?? askForPattern(table, url))).index;
  const [status, method, area, cell] = (['status', 'method', 'area', 'cell'] as const).map((role) =>
    table.use(role),
  );
  const log = new RequestLog(table.file, { area, cell, watched: segment });
  const clients = new Clients(table);

  const fetches = new TimedRecords(FETCH.width);
  const { pending } = fetches;
  await table.read((row) => {
    const time = clock.read(row);
    if (!Number.isFinite(time)) return table.skip(row, NO_TIME, clock.index);
    if (method && !isGet(row, method.index)) return table.skip(row, NOT_A_GET, method.index);
    const fetched = fetchedAt(row.text(url.index), ids);
    if (!fetched.isGet && table.spec.columns?.method !== false)
      return table.skip(row, NOT_A_GET, url.index);
    if (status && !hasSucceeded(row, status.index)) return table.skip(row, FAILED, status.index);
    const video = fetched.video ?? videos.ids.read(row, idColumn);
    if (video === NO_NAME) return table.skip(row, ids ? NO_MATCH : NO_VIDEO, idColumn);
    if (!videos.isKnown(video)) return table.skip(row, NOT_IN_CATALOG, idColumn);
    const at = fetches.add(time);
    pending[at + FETCH.video] = video;
    pending[at + FETCH.segment] = fetched.segment;
    pending[at + FETCH.area] = area ? log.areas.read(row, area.index) : NO_NAME;
    pending[at + FETCH.cell] = cell ? log.cells.read(row, cell.index) : NO_NAME;
    clients.read(row, pending, at + FETCH.client, fetched.session);
  });
  clients.settle();

  const { records } = log;
  for (const viewing of foldViewings(fetches, clients, gap)) {
    const at = records.add(viewing.at);
    records.pending[at + 1] = viewing.video;
    if (area) records.pending[at + log.places.area] = viewing.area;
    if (cell) records.pending[at + log.places.cell] = viewing.cell;
    if (segment) records.pending[at + log.places.watched] = viewing.segments * segment;
    log.foldedRows += viewing.fetches - 1;
  }
  log.fetching = { clients, ofWholeFiles: mostly({ cells: table.cellsOf(url) }, isWholeFile) };
  explain(table, clients, settings);
  return log;
}
