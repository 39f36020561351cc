import { Names, NO_NAME, type Row } from '@cellcast/ingest';
import { quoted } from '@cellcast/kit';
import type { DemandSettings } from '@cellcast/scenario';
import type { TraceTable } from './columns';
import { type LogSource, NO_TIME, RequestLog } from './log';
import { TimedRecords } from './records';
import { NOT_IN_CATALOG } from './videos';
import { FETCH, foldViewings, NOT_MEDIA, UNNUMBERED } from './viewings';

const PIECE = /\.(ts|m4[sva]|cmf[va]|m3u8|mpd|ism[va]?)([?/ ]|$)/i;
const NO_PLAY_TIME = /\.(m3u8|mpd|vtt|key|jpe?g|png)([? ]|$)|(^|[/_-])init[^/]*$/i;

/** Whether a log is of HTTP fetches, many to a viewing, and not of viewers' requests. */
export function isAccessLog(table: TraceTable, { pattern }: DemandSettings['urls']): boolean {
  const url = table.peek('url');
  if (pattern !== undefined) return true;
  if (!url || table.has('video')) return false;
  return table.has('status') || table.sampleOf(url).some((text) => PIECE.test(text));
}

/** A pattern for a URL like this one, to start the user off. */
function examplePattern(url: string): string {
  const [, first, ...rest] = url.replace(/^.*?\/\/[^/]*|[? ].*$/g, '').split('/');
  const folder = rest.length > 0 && /^[a-z_-]+$/i.test(first) ? `/${first}` : '';
  return `${folder}/([^/?]+)${rest.length > (folder ? 1 : 0) ? '/' : ''}`;
}

function decoded(id: string): string {
  try {
    return id.includes('%') ? decodeURIComponent(id).normalize('NFC') : id;
  } catch {
    return id;
  }
}

/** Reads a web server's or a CDN's log, and folds its fetches into viewings. */
export async function readFetchRows(
  { table, clock, videos }: LogSource,
  { pattern, gap, segment }: DemandSettings['urls'],
): Promise<RequestLog> {
  const url = table.use('url') ?? table.use('video');
  const urlColumn = url?.index as number;
  if (pattern === undefined) {
    const urls = url ? table.sampleOf(url) : [];
    const example = urls.find((text) => PIECE.test(text)) ?? urls[0] ?? '';
    throw table.inputError(
      `it is an access log, and which part of a URL such as ${quoted(example)} names the video is not known; give a pattern, as in --set 'demand.urls.pattern=${examplePattern(example)}'`,
    );
  }
  const expression = new RegExp(pattern);
  const [status, method, client, area, cell] = (
    ['status', 'method', 'client', 'area', 'cell'] as const
  ).map((role) => table.use(role));
  const agent = client && table.use('agent');
  const log = new RequestLog(table.file, { area, cell, watched: segment });
  const addresses = new Names(`${table.file}: its clients`);
  const agents = new Names(`${table.file}: its user agents`);
  const clientOf = (row: Row): number => {
    const address = client ? addresses.read(row, client.index) : NO_NAME;
    // A fetch by nobody known continues no viewing.
    if (address === NO_NAME) return -row.line;
    return address * 2 ** 24 + (agent ? agents.read(row, agent.index) + 1 : 0);
  };

  const fetches = new TimedRecords(FETCH.width);
  await table.read((row) => {
    const time = clock.read(row);
    if (!Number.isFinite(time)) return table.skip(row, NO_TIME, clock.index);
    if (method && !/^get$/i.test(row.text(method.index)))
      return table.skip(row, 'not a GET', method.index);
    if (status && !/^(2\d\d|304)$/.test(row.text(status.index)))
      return table.skip(row, 'a fetch that failed or was redirected', status.index);
    const text = row.text(urlColumn);
    const match = expression.exec(text);
    const video = videos.ids.numberOf(decoded(match?.groups?.video ?? match?.[1] ?? ''));
    if (video === NO_NAME)
      return table.skip(row, 'the URL does not match demand.urls.pattern', urlColumn);
    if (!videos.isKnown(video)) return table.skip(row, NOT_IN_CATALOG, urlColumn);
    const number = Number.parseInt(match?.groups?.segment ?? '', 10);
    const at = fetches.add(time);
    fetches.pending[at + FETCH.video] = video;
    fetches.pending[at + FETCH.client] = clientOf(row);
    fetches.pending[at + FETCH.segment] =
      !segment || NO_PLAY_TIME.test(text) ? NOT_MEDIA : number >= 0 ? number : UNNUMBERED;
    fetches.pending[at + FETCH.area] = area ? log.areas.read(row, area.index) : NO_NAME;
    fetches.pending[at + FETCH.cell] = cell ? log.cells.read(row, cell.index) : NO_NAME;
  });

  const { records, places } = log;
  for (const viewing of foldViewings(fetches, gap)) {
    const at = records.add(viewing.at);
    records.pending[at + 1] = viewing.video;
    if (area) records.pending[at + places.area] = viewing.area;
    if (cell) records.pending[at + places.cell] = viewing.cell;
    if (segment) records.pending[at + places.watched] = viewing.segments * segment;
    log.foldedRows += viewing.fetches - 1;
  }
  if (!client)
    table.note(
      'no column tells the clients apart, so each fetch is a viewing; name one in demand.columns.client',
    );
  else
    table.note(
      `a client's fetches of one video, up to ${gap} s apart, are one viewing; demand.urls.gap changes that`,
    );
  if (!segment)
    table.note(
      'each viewing is taken to be of the whole video; set demand.urls.segment to count what was fetched',
    );
  return log;
}
