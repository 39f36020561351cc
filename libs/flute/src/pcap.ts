// The classic capture format, with raw IPv4 packets and nanosecond times.
import { ipv4Number, type UdpAddress } from './addresses';
import { IP_UDP_BYTES } from './packets';

export const PCAP_RECORD_BYTES = 16;

const NANOSECOND_MAGIC = 0xa1b23c4d;
const LINKTYPE_RAW = 101;
const UDP = 17;
const DONT_FRAGMENT = 0x4000;

export function pcapHeader(): Buffer {
  const header = Buffer.alloc(24);
  header.writeUInt32LE(NANOSECOND_MAGIC, 0);
  header.writeUInt16LE(2, 4);
  header.writeUInt16LE(4, 6);
  header.writeUInt32LE(0xffff, 16);
  header.writeUInt32LE(LINKTYPE_RAW, 20);
  return header;
}

/** Frames the datagrams of one UDP flow. */
export class PcapFlow {
  private readonly headers = Buffer.alloc(IP_UDP_BYTES);
  private readonly headerSum: number = 0;

  constructor(source: string, { address, port }: UdpAddress, ttl: number) {
    const { headers } = this;
    headers[0] = 0x45;
    headers.writeUInt16BE(DONT_FRAGMENT, 6);
    headers.set([ttl, UDP], 8);
    headers.writeUInt32BE(ipv4Number(source), 12);
    headers.writeUInt32BE(ipv4Number(address), 16);
    headers.writeUInt16BE(port, 20);
    headers.writeUInt16BE(port, 22);
    for (let at = 0; at < 20; at += 2) this.headerSum += headers.readUInt16BE(at);
  }

  /** Writes a record at `offset`, and answers with its end. IPv4 lets UDP go without a checksum. */
  write(target: Buffer, offset: number, seconds: number, datagram: Buffer): number {
    const length = IP_UDP_BYTES + datagram.length;
    const whole = Math.floor(seconds);
    target.writeUInt32LE(whole, offset);
    target.writeUInt32LE(Math.min(1e9 - 1, Math.round((seconds - whole) * 1e9)), offset + 4);
    target.writeUInt32LE(length, offset + 8);
    target.writeUInt32LE(length, offset + 12);
    const ip = offset + PCAP_RECORD_BYTES;
    target.set(this.headers, ip);
    target.writeUInt16BE(length, ip + 2);
    target.writeUInt16BE((0xffff - ((this.headerSum + length) % 0xffff)) % 0xffff, ip + 10);
    target.writeUInt16BE(length - 20, ip + 24);
    target.set(datagram, ip + IP_UDP_BYTES);
    return ip + length;
  }
}
