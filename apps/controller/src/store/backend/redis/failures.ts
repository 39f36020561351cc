import { StoreError, UNREACHABLE, UnusableStoreError, WritesRefusedError } from '../store-errors';

export const REPLICA = 'Redis is a read-only replica; name the primary, or its Sentinels';
const FULL = 'Redis is full (OOM); raise its maxmemory, or delete an area';
export const LOADING = 'Redis is loading its data';
export const RESTORING =
  'a backup is being restored into the store; if that was cut short, run `cellcast restore` again';
export const NO_RIGHT = "the Redis user lacks a right in its ACL; the controller's log names it";

export function clusterError(place: string): UnusableStoreError {
  return new UnusableStoreError(
    'Redis is a Cluster, which the controller cannot use',
    `${place} is a Redis Cluster; use a single Redis, or one with Sentinels`,
  );
}

// A script's error has other text around it, and Redis 6.2, 7.0 and 7.2 each word an ACL's differently.
const REPLIES: [RegExp, reason: string][] = [
  [/\bMISCONF\b/, 'Redis cannot write to its disk (MISCONF), and so takes no writes'],
  [/\b(READONLY|MASTERDOWN|UNBLOCKED)\b/, REPLICA],
  [/\bNOREPLICAS\b/, 'Redis has fewer replicas than its min-replicas-to-write'],
  [/\bNOPERM\b|user executing the script|ACL failure/, NO_RIGHT],
  [/^LOADING\b/, LOADING],
  [/^BUSY\b/, 'Redis is busy with a script'],
  [/max number of clients/, 'Redis takes no more connections (maxclients)'],
  [/^DENIED\b/, 'Redis is in protected mode; give it a password'],
  [/\bREPLACED\b/, "the store's data was erased or replaced"],
  [/\bUPGRADED\b/, 'the store holds data of a newer release'],
];

const SOCKETS: [RegExp, reason: string][] = [
  [/certificate|CERT_/i, "Redis's TLS certificate is not trusted, or has another name"],
  [/\bSSL\b|\bTLS\b/, 'the TLS handshake with Redis failed; check that the port speaks TLS'],
  [/Protocol error/, 'the server does not speak the protocol of Redis; check the port'],
  [/ENOTFOUND|EAI_AGAIN/, "the name of Redis's host cannot be resolved"],
];

/** Names what an error says of Redis as a whole. Any other reply, such as WRONGTYPE, comes back as it is. */
export function explained(error: Error, place: string): Error {
  if (error instanceof StoreError || error instanceof UnusableStoreError) return error;
  // A failure to reach each of a name's addresses has a code and no message.
  const text = error.message || String((error as NodeJS.ErrnoException).code);
  const reasonIn = (table: [RegExp, string][]): string | undefined =>
    table.find(([pattern]) => pattern.test(text))?.[1];
  if (error.name !== 'ReplyError') return new StoreError(reasonIn(SOCKETS) ?? UNREACHABLE, text);
  if (/\bOOM\b/.test(text)) return new WritesRefusedError(FULL, text);
  if (/^(MOVED|CROSSSLOT|CLUSTERDOWN)\b|in cluster mode/.test(text)) return clusterError(place);
  if (/WRONGPASS|NOAUTH|DB index/.test(text)) {
    const reason = 'refused the user, password or database number';
    return new UnusableStoreError(`Redis ${reason}`, `${place} ${reason}; fix the Redis URL`);
  }
  const reason = reasonIn(REPLIES);
  return reason ? new StoreError(reason, text) : error;
}

/** Redis words its refusal of a connection, but the reset that follows often discards the words. */
export function explainedHandshake(error: Error, place: string): Error {
  const named = explained(error, place);
  const hungUp = /EPIPE|ECONNRESET|closed/.test(error.message);
  if (!hungUp || !(named instanceof StoreError) || named.reason !== UNREACHABLE) return named;
  return new StoreError(
    'Redis hangs up on a new connection; it may be at its maxclients, or expect TLS',
    named.detail,
  );
}
