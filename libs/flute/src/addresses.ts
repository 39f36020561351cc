import { InputError, quoted } from '@cellcast/kit';
import type { FluteSettings } from './settings';

const HIGHEST_PORT = 65_535;
const USUAL_AREA_PORTS = 500;
/** TSI 0 is the announcement's on a real network, and rt-libflute's examples begin at 16. */
const FIRST_TSI = 16;
const LAST_GROUP = 0xefffffff;

export interface UdpAddress {
  address: string;
  port: number;
}

/** Where one channel's packets go. */
export interface FluteSession extends UdpAddress {
  tsi: number;
}

/** NaN unless it is four numbers from 0 to 255 with dots between. */
export function ipv4Number(address: string): number {
  const parts = /^((0|[1-9]\d{0,2})(\.|$)){4}(?<!\.)$/.test(address) ? address.split('.') : ['x'];
  return parts.map(Number).reduce((total, part) => (part < 256 ? total * 256 + part : NaN), 0);
}

function ipv4Text(value: number): string {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff).join('.');
}

export function isGroup(address: string): boolean {
  return ipv4Number(address) >>> 28 === 0xe;
}

export function isLoopbackAddress(address: string): boolean {
  return ipv4Number(address) >>> 24 === 127;
}

/** Reads ADDRESS:PORT, or says what is wrong with it. */
export function parseDestination(text: string): UdpAddress | string {
  const [, address = '', port = ''] = /^(.*):(\d{1,5})$/.exec(text) ?? [];
  if (port === '' || Number(port) > HIGHEST_PORT)
    return 'must be ADDRESS:PORT, such as 127.0.0.1:40000 or 239.255.1.0:40000';
  if (address.startsWith('224.0.0.'))
    return "must not be in 224.0.0.0/24, which is for the network's own protocols; try 239.255.1.0";
  if (isGroup(address) || isLoopbackAddress(address)) return { address, port: Number(port) };
  return 'must name an IPv4 multicast group, such as 239.255.1.0, or a loopback address, such as 127.0.0.1';
}

/** Numbers the channels of all areas: each has its own port and TSI, and its own group unless on loopback. */
export class SessionNumbering {
  readonly areaPorts: number;
  private readonly sessions: FluteSession[] = [];

  constructor(
    private readonly first: UdpAddress,
    { ports }: FluteSettings,
    largestCap: number,
  ) {
    this.areaPorts = ports ?? Math.max(USUAL_AREA_PORTS, largestCap);
  }

  /** Undefined for a channel past its area's ports, or past the last port or group there is. */
  sessionOf(areaOrdinal: number, channel: number): FluteSession | undefined {
    const number = areaOrdinal * this.areaPorts + channel;
    if (channel >= this.areaPorts) return undefined;
    if (this.sessions[number]) return this.sessions[number];
    const { address, port } = this.first;
    const own = ipv4Number(address) + (isGroup(address) ? number : 0);
    const fits = Math.max(port, FIRST_TSI) + number <= HIGHEST_PORT && own <= LAST_GROUP;
    if (!fits) return undefined;
    return (this.sessions[number] = {
      address: ipv4Text(own),
      port: port + number,
      tsi: FIRST_TSI + number,
    });
  }

  /** Throws an InputError unless each channel of an area has a session. */
  check(id: string, areaOrdinal: number, cap: number): void {
    if (cap === 0 || this.sessionOf(areaOrdinal, cap - 1)) return;
    const fix =
      cap > this.areaPorts
        ? `raise flute.ports from ${this.areaPorts}`
        : `lower flute.ports from ${this.areaPorts}, or begin at a lower port and address than ${this.first.address}:${this.first.port}`;
    throw new InputError(`area ${quoted(id)} has no ports for its ${cap} channels; ${fix}`);
  }
}
