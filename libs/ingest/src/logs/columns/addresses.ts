const IPV4 = /^\/?(?:::ffff:)?((?:\d{1,3}\.){3}\d{1,3})([:#]\d+)?$/i;
const BRACKETED = /^\[([\da-f:.]+)(?:%\w+)?\](:\d+)?$/i;
const IPV6 = /^(?=.*::|(?:\w+:){7})[\da-f:]{2,45}(%\w+)?$/i;
const NAMED_HOST = /^((?:[\w-]+\.)+[a-z]+):\d+$/i;

/** The viewer's own entry in a list of hops, as in X-Forwarded-For or Forwarded. */
function firstHop(text: string): string {
  const hops = text.replace(/"|\\x22|\\x20|%20|\+|\bfor=|;[^,]*/gi, ' ').split(/[,|]/);
  return hops.map((hop) => hop.trim()).find((hop) => hop !== 'unknown') ?? '';
}

export function isIpAddress(text: string): boolean {
  return addressIn(text) !== undefined && !NAMED_HOST.test(text);
}

/** Whether a cell's address is of a private network, as a proxy's or a server's often is. */
export function isPrivate(text: string): boolean {
  return /^(10\.|127\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|f[cd]..:|::1$)/.test(
    addressIn(text) ?? '',
  );
}

export function hasPort(text: string): boolean {
  const hop = firstHop(text);
  const port = (IPV4.exec(hop) ?? BRACKETED.exec(hop))?.[2];
  return port !== undefined || (IPV6.test(hop) && /:\d{5}$|^(\w+:){8}\d+$/.test(hop));
}

/** Whether each address of a column has a port, which is the only way to tell 2001:db8::1:443 from an address. */
export function endsInPorts(texts: string[]): boolean {
  return (
    texts.some(hasPort) && texts.every((text) => !addressIn(text) || /:\d+$/.test(firstHop(text)))
  );
}

/** The first address in a cell, without its port; undefined where it has none. */
export function addressIn(text: string, endsInPort = false): string | undefined {
  const hop = firstHop(text);
  const bracketed = BRACKETED.exec(hop)?.[1];
  const plain = IPV4.exec(bracketed ?? hop)?.[1] ?? bracketed ?? NAMED_HOST.exec(hop)?.[1];
  if (plain || !IPV6.test(hop)) return plain?.toLowerCase();
  return (endsInPort || hasPort(hop) ? hop.replace(/:\d+$/, '') : hop).toLowerCase();
}

const QUOTE = String.raw`\\?"|\\x22|%(?:25)?22`;
const SESSION_ID = new RegExp(
  String.raw`(?:^|[,/= ]|%(?:25)?(?:2C|3D))sid(?:=|%(?:25)?3D)(?:${QUOTE})?(.{1,200}?)(?:${QUOTE}|[,& ]|%(?:25)?2C|$)`,
  'i',
);

/** The session id in CMCD's data (CTA-5004), however often it is escaped. */
export function cmcdSession(data: string): string | undefined {
  return SESSION_ID.exec(data)?.[1];
}

/** The same in a URL or a query. */
export function cmcdSessionOfUrl(url: string): string | undefined {
  const at = url.indexOf('CMCD');
  if (at < 0) return undefined;
  const end = url.indexOf('&', at);
  return cmcdSession(url.slice(at, end < 0 ? undefined : end));
}
