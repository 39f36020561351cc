import { COUNT, DURATION } from '@cellcast/units';
import { VIDEO_ROLES } from '../../catalog/video-columns';
import type { Matching } from '../../tables/columns';
import type { Role } from '../../tables/headers';
import type { Table } from '../../tables/table';

export const ROLES = {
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
      'clientip cip cliip clientaddress clientaddr clientipaddress viewerip userip',
      'remoteaddr remoteip remoteaddress remotehost ip ipaddress ipaddr srcip sourceip clientipport',
    ],
  },
  agent: {
    headers: ['useragent csuseragent httpuseragent clientrequestuseragent requestuseragent ua'],
  },
  method: { headers: ['csmethod requestmethod httpmethod clientrequestmethod reqmethod verb'] },
  status: {
    headers: ['scstatus statuscode httpstatus responsestatus edgeresponsestatus httpstatuscode'],
  },
  // No setting names the rest, apart from `event`: demand.columns.client stands for all that tell viewers apart.
  session: {
    headers: [
      'sessionid cmcdsessionid cmcdsid playsessionid playbacksessionid xplaybacksessionid httpxplaybacksessionid viewid playid playbackid',
      'sid',
    ],
    isMinor: true,
  },
  user: {
    headers: [
      'viewerid viewer userid deviceid subscriberid clientid',
      'accountid customerid username uid',
    ],
    isMinor: true,
  },
  forwarded: {
    headers: [
      'trueclientip cfconnectingip httptrueclientip httpcfconnectingip',
      'xforwardedfor forwardedfor xff httpxforwardedfor csxforwardedfor',
      'xrealip realip httpxrealip',
    ],
    isMinor: true,
  },
  cmcd: { headers: ['cmcdsession httpcmcdsession'], isMinor: true },
  query: { headers: ['csuriquery querystring querystr args uriquery'], isMinor: true },
  event: { headers: ['eventtype eventname xevent action', 'type state activity'], isMinor: true },
  zone: { headers: [], isMinor: true },
} satisfies Record<string, Role>;

export type TraceRole = keyof typeof ROLES;
export type TraceTable = Table<TraceRole>;
export type TraceMatching = Matching<TraceRole>;
