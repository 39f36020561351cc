import { counted, formatPercent, quoted, ratio } from '@cellcast/kit';
import { isDayOnly } from '../times/looks';
import type { TraceTable } from './columns/roles';
import { isSegment } from './columns/urls';
import { distinct, mostly } from './columns/values';
import { type ParsedTrace, watchedSeconds } from './requests';

/** A log that has been read, and what its requests come to. */
export interface ReadLog extends ParsedTrace {
  table: TraceTable;
  isCalendar: boolean;
  requests: number;
  /** How many different videos they are for. */
  requested: number;
}

type Check = (read: ReadLog) => string | false | undefined;

const [HOUR, DAY] = [3600, 86400];
const NEXT_TO_NOTHING = 0.02;

const MERGED =
  'behind a proxy, viewers are merged, which understates the demand and the saving. Name a session id or a forwarded address in demand.columns.client';

const nothingFolded: Check = ({ log: { fetching, foldedRows }, requests }) =>
  fetching &&
  !fetching.ofWholeFiles &&
  requests > 1 &&
  foldedRows <= NEXT_TO_NOTHING * requests &&
  `${foldedRows === 0 ? 'no fetch' : 'hardly a fetch'} was folded into a viewing, so each counts as a viewer, which overstates the demand and the saving; name what tells viewers apart in demand.columns.client, and check demand.urls.pattern and demand.urls.gap`;

const oneViewer: Check = ({ log: { fetching, foldedRows } }) => {
  const only = fetching?.clients.onlyOne;
  return (
    only &&
    foldedRows > 0 &&
    `every fetch is by one client, ${quoted(only.name)} in ${quoted(only.column.header)}; ${MERGED}`
  );
};

const onlyProxies: Check = ({ log: { fetching, foldedRows } }) => {
  const proxies = fetching?.clients.likelyProxies ?? [];
  return (
    proxies.length > 1 &&
    foldedRows >= 100 &&
    `every fetch comes from ${proxies.length} private addresses, such as ${quoted(proxies[0])}; ${MERGED}`
  );
};

const noTimes: Check = ({ table }) =>
  table.spec.columns?.time !== false &&
  !table.has('time') &&
  !table.has('date') &&
  'it has no times, so its rows are taken in order, one a second. That suits `cellcast cache`, but rates and savings by multicast mean nothing; name a column in demand.columns.time, or set that to false and the pace with demand.speed';

const noDates: Check = ({ table, isCalendar }) => {
  const time = table.peek('time');
  if (isCalendar || !time || table.spec.columns?.date === false) return false;
  if (!table.sampleOf(time)[0]?.includes(':')) return false;
  const days = table.spare().find((column) => mostly(column, isDayOnly));
  return (
    days &&
    `its times have no date, while ${quoted(days.header)} has dates; if those are the days of the plays, days are laid over each other, which overstates the saving. Set demand.columns.date to that column, or to false`
  );
};

/** Whether all requests fall on whole days or on whole hours. */
const coarseTimes: Check = ({ log: { records }, firstTime, isCalendar, requests }) => {
  // Midnight in any zone is on a quarter of an hour.
  if (!isCalendar || requests < 2 || firstTime % 900 !== 0) return false;
  let [areDays, together, last] = [true, 0, NaN];
  for (const block of records.blocks()) {
    for (let at = 0; at < block.length; at += records.width) {
      const offset = block[at] - firstTime;
      if (offset % HOUR !== 0) return false;
      // Summer time moves midnight by an hour.
      areDays &&= offset % DAY === 0 || (offset > DAY / 2 && (offset + HOUR) % DAY <= 2 * HOUR);
      if (offset === last) together++;
      last = offset;
    }
  }
  const advice =
    'so multicast savings are overstated; name a column with the time of day in demand.columns.time';
  if (areDays && (together > 0 || firstTime % DAY === 0))
    return `it has whole days only: all of a day's plays start together at midnight, ${advice}`;
  return (
    requests >= 10 &&
    2 * together > requests &&
    `it has whole hours only: all of an hour's plays start together, ${advice}`
  );
};

const noRepeats: Check = ({ table, log, requests, requested }) => {
  if (requests < 3 || requested < (1 - NEXT_TO_NOTHING) * requests) return false;
  const titles = table.spare().filter(({ header }) => /title|name|video/i.test(header));
  const rival = titles.find((one) => distinct(one) > 0 && distinct(one) < one.cells.length);
  const advice = log.fetching
    ? "check that demand.urls.pattern finds only the video's part of a URL"
    : `if the column read as the video numbers the rows, name another in demand.columns.video${rival ? `, such as ${quoted(rival.header)}` : ''}`;
  return `${requested < requests ? 'nearly ' : ''}every request is for another video, so neither multicast nor a cache can save anything; ${advice}`;
};

const oneVideo: Check = ({ log, videos, requests, requested }) =>
  log.fetching &&
  requested === 1 &&
  requests >= 10 &&
  videos.length === 1 &&
  `all ${counted(requests, 'viewing')} are of one video, ${quoted(videos[0].id)}; if that is a folder of many, the saving is overstated. Check demand.urls.pattern`;

const oneId: Check = ({ table, log, requests, requested }) => {
  const column = table.peek('video');
  if (log.fetching || requested > 1 || requests < 3) return false;
  if (!column || column.chosen || /video/i.test(column.header)) return false;
  const rival = table
    .spare()
    .find((one) => /title|video|asset|content/i.test(one.header) && distinct(one) > 1);
  return (
    rival &&
    `every request is for one video in ${quoted(column.header)}, while ${quoted(rival.header)} varies; if that is the video, the saving is overstated. Name the right column in demand.columns.video`
  );
};

const segmentsAsVideos: Check = ({ videos, log }) =>
  mostly(
    { cells: videos.slice(0, 100).map(({ id }) => id) },
    (id) => isSegment(id) && /\d\.\w+$/.test(id),
  ) &&
  `its videos, such as ${quoted(videos[0].id)}, seem to be segments, and each counts as a whole video, which overstates the traffic; ${log.fetching ? 'correct' : 'fold them with'} demand.urls.pattern`;

const nothingWatched: Check = ({ table, log, videos, indexes }) => {
  const { records } = log;
  if (!log.places.watched || table.spec.units?.watched) return false;
  let [watched, whole] = [0, 0];
  for (const block of records.blocks()) {
    for (let at = 0; at < block.length; at += records.width) {
      const video = videos[indexes[block[at + 1]]];
      const seconds = watchedSeconds(log, block, at, video);
      watched += seconds >= 0 ? Math.min(seconds, video.lengthSeconds) : video.lengthSeconds;
      whole += video.lengthSeconds;
    }
  }
  const advice = log.fetching
    ? 'check demand.urls.segment and catalog.length, and that demand.urls.pattern matches the segments'
    : 'give the unit in demand.units.watched, check the lengths, or set demand.columns.watched=false';
  return (
    watched < NEXT_TO_NOTHING * whole &&
    `next to nothing is watched (${formatPercent(ratio(watched, whole))} of the play time), so the traffic is tiny and multicast cannot save any; ${advice}`
  );
};

const CHECKS = [
  nothingFolded,
  oneViewer,
  onlyProxies,
  noTimes,
  noDates,
  coarseTimes,
  noRepeats,
  oneVideo,
  oneId,
  segmentsAsVideos,
  nothingWatched,
];

/** Warns of what a log that is read right seldom comes to. */
export function warnOfTheUnlikely(read: ReadLog): void {
  if (read.requests === 0) return;
  for (const warning of CHECKS.map((check) => check(read))) if (warning) read.table.warn(warning);
}
