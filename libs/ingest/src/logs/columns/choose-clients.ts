import type { Contender } from '../../tables/columns';
import { UNNAMED } from '../../tables/entries';
import { spacedWords } from '../../tables/headers';
import { addressIn, cmcdSession, endsInPorts, hasPort, isIpAddress, isPrivate } from './addresses';
import type { TraceMatching, TraceRole } from './roles';
import { distinct, mostly, valuesOf } from './values';

/** What logs write for a viewer who is not known. */
export const NOBODY =
  /^(|-+|null|none|nil|n\/?a|undefined|unknown|anon(ymous)?|guest|\(not set\))$/i;

const FORWARDED_WORD = /forward|\bxff\b|real ?ip|true ?client|connecting ?ip|orig\w* (client|ip)/;
const SERVER_WORD =
  /server|edge|origin|upstream|backend|target|dest|proxy|\b(s|dst|lb|host|local|node)\b/;
/** Short names that a stream or a site has too. */
const VAGUE = /^(sid|uid)$/i;

/** How many viewers a column tells apart in the first rows. */
function viewersIn(column: Contender): number {
  const values = valuesOf(column).filter((text) => !NOBODY.test(text));
  const ported = endsInPorts(values);
  return new Set(values.map((text) => addressIn(text, ported) ?? text)).size;
}

function hasAddresses(column: Contender): boolean {
  return mostly(column, isIpAddress);
}

/** The first column that tells viewers apart; failing that, one that has any value. */
function best(columns: Contender[]): Contender[] {
  const worth = columns.map((column) => Math.min(2, viewersIn(column)));
  return columns.filter((_, i) => worth[i] === Math.max(...worth)).slice(0, 1);
}

/** Finds the columns that may tell viewers apart. `Clients` decides among them, on all rows. */
export function chooseClients(matching: TraceMatching): void {
  const choose = (role: TraceRole, columns: Contender[]): void => {
    if (!matching.isSettled(role)) matching.choose(role, best(columns));
  };
  const free = (passes: (column: Contender) => boolean): Contender[] =>
    matching.free().filter(passes);
  const worded = (word: RegExp): Contender[] =>
    free(({ header }) => word.test(spacedWords(header)));
  /** The free columns with no name, most of whose values pass. */
  const unnamed = (passes: (text: string) => boolean): Contender[] =>
    free((column) => UNNAMED.test(column.header) && mostly(column, passes));

  choose('forwarded', [
    ...matching.named('forwarded'),
    ...worded(FORWARDED_WORD).filter(
      (column) => hasAddresses(column) && !/host|server/i.test(column.header),
    ),
  ]);
  const strangers = free(
    ({ header }) => !UNNAMED.test(header) && !SERVER_WORD.test(spacedWords(header)),
  ).filter(hasAddresses);
  const clients = [...matching.named('client'), ...strangers];
  // A `client` may be the kind of app.
  const mostAddresses = Math.max(0, ...clients.filter(hasAddresses).map(viewersIn));
  choose(
    'client',
    clients.filter((column) => hasAddresses(column) || viewersIn(column) >= mostAddresses),
  );

  const address = matching.holder('client');
  const addresses = address ? viewersIn(address) : 0;
  // A log with no header may have an upstream server where others have a forwarded address.
  const isServer = (column: Contender): boolean =>
    viewersIn(column) < addresses &&
    (mostly(column, hasPort) ||
      (mostly(column, isPrivate) && !mostly(address ?? column, isPrivate)));
  const held = matching.holder('forwarded');
  const forwarded = held && !(held.header === 'forwarded' && isServer(held)) ? [held] : [];
  if (held && forwarded.length === 0) choose('forwarded', []);
  const proxied = unnamed(isIpAddress).filter(
    (column) =>
      !mostly(column, hasPort) &&
      (viewersIn(column) >= addresses || column.cells.some((text) => text.includes(','))),
  );
  if (proxied.length > 0) choose('forwarded', [...forwarded, ...proxied]);

  const isSound = (column: Contender): boolean =>
    !VAGUE.test(column.header) || 2 * distinct(column) >= addresses;
  choose('cmcd', [
    ...matching.named('cmcd'),
    ...unnamed(
      (text) => /\bsid=/.test(text) && !text.startsWith('http') && cmcdSession(text) !== undefined,
    ),
  ]);
  choose('session', [
    ...matching.named('session').filter(isSound),
    ...worded(/(?<!ssl |tls )\b(session|sess)( ?(id|key|token|uuid|guid))?$/),
  ]);
  choose('user', matching.named('user').filter(isSound));
  choose('query', matching.named('query'));

  const agent = matching.holder('agent');
  if (!agent || distinct(agent) === 0) {
    const programs = unnamed((text) => /^(?!HTTP|TLS)[a-z][\w.-]*\/\d+\.\d/i.test(text));
    if (programs.length > 0) choose('agent', programs.slice(0, 1));
  }
}
