import { type Role, Table } from '@cellcast/ingest';
import type { DemandSettings } from '@cellcast/scenario';
import { COUNT, DURATION } from '@cellcast/units';
import { VIDEO_ROLES } from '../catalog/video-columns';

const ROLES = {
  time: {
    headers: [
      'timestamp @timestamp ts datetime date/time dateandtime eventtime eventtimestamp starttime startedat starttimestamp requestedat requesttimestamp arrival arrivaltime unixtime epochtime epoch epoch+ unixtimestamp timeutc timestamputc timelocal timeiso8601 playedat viewedat watchedat accesstime sessionstart edgestarttimestamp',
      'requesttime reqtime t when at createdat created started timeofday clocktime zeit uhrzeit zeitstempel zeitpunkt heure horodatage hora',
      'start offset timeoffset elapsed seconds secs msec',
    ],
    measure: DURATION,
  },
  date: { headers: ['eventdate requestdate startdate viewdate logdate datum fecha', 'day'] },
  ...VIDEO_ROLES,
  watched: {
    headers: [
      'watchtime watchedtime timewatched watchduration watchedduration playtime played playedtime playduration viewtime viewingtime viewduration viewed secondswatched minuteswatched sessionduration sessionlength',
    ],
    measure: DURATION,
  },
  start: {
    headers: ['startposition startpos startoffset resumeposition', 'position from offset'],
    measure: DURATION,
  },
  cell: { headers: ['cellid cellname ecgi eci', 'enodeb enodebid enb enbid'] },
  area: { headers: ['areaid areaname mbsfnarea mbsfnareaid mbsfn'] },
  quality: { headers: ['qualitylevel rung layer layers'], measure: COUNT },
  url: {
    headers: [
      'uri csuristem csuri requesturi requesturl requestpath clientrequesturi clientrequestpath reqpath httprequestrequesturl',
      'path request',
    ],
  },
  client: {
    headers: [
      'session sessionid viewerid viewer userid user deviceid subscriberid clientid',
      'clientip cip cliip remoteaddr remoteip ip ipaddress clientaddress',
    ],
  },
  agent: { headers: ['useragent csuseragent httpuseragent clientrequestuseragent ua'] },
  method: { headers: ['csmethod requestmethod httpmethod clientrequestmethod reqmethod'] },
  status: { headers: ['scstatus statuscode httpstatus responsestatus edgeresponsestatus'] },
} satisfies Record<string, Role>;

export type TraceTable = Table<keyof typeof ROLES>;

export function openTraceTable(
  file: string,
  { columns, units, format }: DemandSettings,
): Promise<TraceTable> {
  return Table.open<keyof typeof ROLES>(file, {
    section: 'demand',
    roles: ROLES,
    needs: [
      ['time', 'date'],
      ['video', 'url'],
    ],
    headerless: ['time', 'video'],
    columns,
    units,
    format,
  });
}
