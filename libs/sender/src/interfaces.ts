import { networkInterfaces } from 'node:os';
import { isGroup } from '@cellcast/flute';

export const LOOPBACK = '127.0.0.1';

/** The interface for a group: the one given, or else the system's choice, which needs one that is not loopback. */
export function multicastInterface(given: string | undefined): string | undefined {
  return given ?? (outerAddresses().length > 0 ? undefined : LOOPBACK);
}

/** The address that packets to `destination` come from, as far as it can be told without routing. */
export function sourceAddress(destination: string, given: string | undefined): string {
  return isGroup(destination) ? (given ?? outerAddresses()[0] ?? LOOPBACK) : LOOPBACK;
}

function outerAddresses(): string[] {
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => address);
}
