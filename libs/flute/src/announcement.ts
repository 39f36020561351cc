// The service announcement of TS 26.346: a bundle of metadata fragments, each listed in an envelope.
import { groupedBy } from '@cellcast/kit';
import { type FluteSession, isGroup } from './addresses';
import { RAPTORQ } from './packets';

const BOUNDARY = 'cellcast-announcement';
export const ANNOUNCEMENT_TYPE = `multipart/related; boundary="${BOUNDARY}"; type="application/mbms-envelope+xml"`;

/** What a channel now carries. Times are as ISO 8601 has them. */
export interface AnnouncedUse {
  video: string;
  title?: string;
  start: string;
  stop: string;
  /** The URL of the title's manifest, and its media type. */
  manifest: { url: string; type: string };
}

export interface AnnouncedSession extends FluteSession {
  channel: number;
  tmgi?: string;
  bitsPerSecond: number;
  use?: AnnouncedUse;
}

export interface ServiceAnnouncement {
  area: string;
  /** The controller's URL, under which the fragments are named. */
  origin: string;
  source: string;
  ttl: number;
  isCoded: boolean;
  /** Rises with the time. */
  version: number;
  validFrom: string;
  validUntil: string;
  sessions: AnnouncedSession[];
}

interface Fragment {
  url: string;
  type: string;
  text: string;
}

/** Leaves out what XML cannot hold at all. */
function xmlText(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function xmlDocument(...lines: string[]): string {
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...lines].join('\r\n');
}

function sdpOf(
  session: AnnouncedSession,
  { source, ttl, isCoded, version }: ServiceAnnouncement,
): string {
  const { channel, address, port, tsi, tmgi, bitsPerSecond } = session;
  return [
    'v=0',
    `o=- ${tsi} ${version} IN IP4 ${source}`,
    `s=Cellcast channel ${channel}`,
    't=0 0',
    ...(tmgi ? [`a=mbms-mode:broadcast-mbsfn ${parseInt(tmgi, 16)}`] : []),
    ...(isCoded ? [`a=FEC-declaration:0 encoding-id=${RAPTORQ}`] : []),
    `a=source-filter: incl IN IP4 * ${source}`,
    `a=flute-tsi:${tsi}`,
    `m=application ${port} FLUTE/UDP 0`,
    `c=IN IP4 ${address}${isGroup(address) ? `/${ttl}` : ''}`,
    `b=AS:${Math.ceil(bitsPerSecond / 1000)}`,
    ...(isCoded ? ['a=FEC:0'] : []),
    '',
  ].join('\r\n');
}

/** The area, with every session that it may use, and each title that is on the air, with its own. */
interface UserService {
  id: string;
  name: string;
  sessions: AnnouncedSession[];
  periods: { start: string; stop: string; index: number }[];
  use?: AnnouncedUse;
}

function servicesOf({ area, sessions, validFrom, validUntil }: ServiceAnnouncement): UserService[] {
  const id = `urn:cellcast:${encodeURIComponent(area)}`;
  const used = sessions.flatMap((session) => (session.use ? { ...session, use: session.use } : []));
  return [
    { id, name: area, sessions, periods: [{ start: validFrom, stop: validUntil, index: 0 }] },
    ...groupedBy(used, ({ use }) => use.video).map((own) => ({
      id: `${id}:${encodeURIComponent(own[0].use.video)}`,
      name: own[0].use.title ?? own[0].use.video,
      sessions: own,
      periods: own.map(({ use: { start, stop }, channel }) => ({ start, stop, index: channel })),
      use: own[0].use,
    })),
  ];
}

function serviceLines({ id, name, sessions, use }: UserService, base: string): string[] {
  const pattern = use && `<r12:basePattern>${xmlText(use.manifest.url)}</r12:basePattern>`;
  const broadcast = use ? `<r12:broadcastAppService>${pattern}</r12:broadcastAppService>` : '';
  return [
    `<userServiceDescription serviceId="${id}">`,
    `<name lang="en">${xmlText(name)}</name>`,
    ...sessions.map(
      ({ channel }) =>
        `<deliveryMethod sessionDescriptionURI="${base}/channel-${channel}.sdp">${broadcast}</deliveryMethod>`,
    ),
    `<r9:schedule><r9:scheduleDescriptionURI>${base}/schedule.xml</r9:scheduleDescriptionURI></r9:schedule>`,
    ...(use
      ? [
          `<r12:appService appServiceDescriptionURI="${xmlText(use.manifest.url)}" mimeType="${use.manifest.type}">`,
          `<r12:alternativeContent>${pattern}</r12:alternativeContent>`,
          '</r12:appService>',
        ]
      : []),
    '</userServiceDescription>',
  ];
}

function scheduleLines({ id, periods }: UserService): string[] {
  return [
    `<serviceSchedule serviceId="${id}">`,
    ...periods.map(
      ({ start, stop, index }) =>
        `<sessionSchedule><start>${start}</start><stop>${stop}</stop><index>${index}</index></sessionSchedule>`,
    ),
    '</serviceSchedule>',
  ];
}

function fragmentsOf(announcement: ServiceAnnouncement, base: string): Fragment[] {
  const services = announcement.sessions.length > 0 ? servicesOf(announcement) : [];
  const inXml = xmlText(base);
  const namespace = (year: number, name: string): string =>
    `urn:3GPP:metadata:${year}:MBMS:${name}`;
  const usd = (year: number): string => namespace(year, 'userServiceDescription');
  return [
    {
      url: `${base}/usd.xml`,
      type: 'application/mbms-user-service-description+xml',
      text: xmlDocument(
        `<bundleDescription xmlns="${usd(2005)}" xmlns:r9="${usd(2009)}" xmlns:r12="${usd(2013)}">`,
        ...services.flatMap((service) => serviceLines(service, inXml)),
        '</bundleDescription>',
      ),
    },
    {
      url: `${base}/schedule.xml`,
      type: 'application/mbms-schedule+xml',
      text: xmlDocument(
        '<scheduleDescription xmlns="urn:3gpp:metadata:2011:MBMS:scheduleDescription">',
        ...services.flatMap(scheduleLines),
        '</scheduleDescription>',
      ),
    },
    ...announcement.sessions.map((session) => ({
      url: `${base}/channel-${session.channel}.sdp`,
      type: 'application/sdp',
      text: sdpOf(session, announcement),
    })),
  ];
}

/** The body of an `ANNOUNCEMENT_TYPE` document. No line of it can begin like the boundary. */
export function announcementBundle(announcement: ServiceAnnouncement): string {
  const { origin, area, version, validFrom, validUntil } = announcement;
  const base = `${origin}/v1/areas/${encodeURIComponent(area)}/announcement`;
  const fragments = fragmentsOf(announcement, base);
  const envelope = {
    url: `${base}/envelope.xml`,
    type: 'application/mbms-envelope+xml',
    text: xmlDocument(
      '<metadataEnvelope xmlns="urn:3gpp:metadata:2005:MBMS:envelope">',
      ...fragments.map(
        ({ url, type }) =>
          `<item metadataURI="${xmlText(url)}" contentType="${type}" version="${version}" validFrom="${validFrom}" validUntil="${validUntil}"/>`,
      ),
      '</metadataEnvelope>',
    ),
  };
  const parts = [envelope, ...fragments].map(
    ({ url, type, text }) =>
      `--${BOUNDARY}\r\nContent-Type: ${type}\r\nContent-Location: ${url}\r\n\r\n${text}\r\n`,
  );
  // The headers are in the body too, so that a saved copy is a whole MIME document.
  return `MIME-Version: 1.0\r\nContent-Type: ${ANNOUNCEMENT_TYPE}\r\n\r\n${parts.join('')}--${BOUNDARY}--\r\n`;
}
