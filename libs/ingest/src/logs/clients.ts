import type { Column } from '../tables/columns';
import { Names } from '../tables/names';
import type { Row } from '../tables/row';
import {
  addressIn,
  cmcdSession,
  cmcdSessionOfUrl,
  endsInPorts,
  isPrivate,
} from './columns/addresses';
import { NOBODY } from './columns/choose-clients';
import type { TraceTable } from './columns/roles';

/** The numbers that a row's record holds of its viewer, the surest first. */
const [SESSION, USER, FORWARDED, ADDRESS, AGENT] = [0, 1, 2, 3, 4];
export const CLIENT_WIDTH = 5;
const NO_CLIENT = -1;

const KINDS = ['session id', 'user or device', 'forwarded address', 'address'];
const SHOWN_ROLES = ['session', 'user', 'forwarded', 'address'];
const MOST_PROXIES = 8;
const NAME_RANGE = 2 ** 24;

function isBareIpv4({ bytes, starts, ends }: Row, column: number): boolean {
  for (let at = starts[column]; at < ends[column]; at++)
    if (bytes[at] !== 0x2e && (bytes[at] < 0x30 || bytes[at] > 0x39)) return false;
  return true;
}

/** One way to tell viewers apart. */
class Sign {
  readonly names: Names;
  /** Whether two rows have differed in it. */
  varies = false;
  /** Where a value was first found. */
  column?: Column;
  private first?: number;

  /** With `zeroIsNobody`, so is an id of 0 or -1. */
  constructor(
    file: string,
    private readonly zeroIsNobody: boolean,
  ) {
    this.names = new Names(`${file}: its clients`);
  }

  /** Whether a name's number stands for a viewer. */
  isSomebody(number: number): boolean {
    if (number < 0) return false;
    const name = this.names.list[number];
    return !(NOBODY.test(name) || (this.zeroIsNobody && /^(-1|[0-]+)$/.test(name)));
  }

  see(number: number, column?: Column): number {
    const known = this.isSomebody(number);
    const value = known ? number : NO_CLIENT;
    if (known) this.column ??= column;
    if ((this.first ??= value) !== value) this.varies = true;
    return value;
  }
}

/** Tells a log's viewers apart. Which columns do so is known only when all rows are read. */
export class Clients {
  private readonly signs: Sign[];
  private readonly agents: Names;
  private readonly columns: Partial<
    Record<'session' | 'cmcd' | 'query' | 'url' | 'user' | 'forwarded' | 'client' | 'agent', Column>
  >;
  private readonly endsInPort: boolean;
  /** The signs that count, the surest first. */
  private counted: number[] = [];

  constructor(private readonly table: TraceTable) {
    this.signs = KINDS.map(
      (_, kind) => new Sign(table.file, kind < FORWARDED && table.has('client')),
    );
    this.agents = new Names(`${table.file}: its user agents`);
    const client = table.peek('client');
    const others =
      table.spec.columns?.client === undefined
        ? (['session', 'cmcd', 'query', 'url', 'user', 'forwarded'] as const)
        : [];
    this.columns = {
      client,
      agent: table.peek('agent'),
      ...Object.fromEntries(others.map((role) => [role, table.peek(role)])),
    };
    this.endsInPort = client !== undefined && endsInPorts(table.sampleOf(client));
  }

  /** Writes a row's `CLIENT_WIDTH` numbers. `urlSession` is the session id in its URL. */
  read(row: Row, into: Float64Array, at: number, urlSession?: string): void {
    const { signs } = this;
    const { user, forwarded, client, agent } = this.columns;
    into[at + SESSION] = this.sessionOf(row, urlSession);
    into[at + USER] = user
      ? signs[USER].see(signs[USER].names.read(row, user.index), user)
      : NO_CLIENT;
    into[at + FORWARDED] = forwarded ? this.addressOf(row, FORWARDED, forwarded) : NO_CLIENT;
    into[at + ADDRESS] = client ? this.addressOf(row, ADDRESS, client) : NO_CLIENT;
    into[at + AGENT] = agent ? this.agents.read(row, agent.index) : NO_CLIENT;
  }

  /** After the last row: leaves out what is the same on all, unless everything is. */
  settle(): void {
    const { signs, table } = this;
    const filled = [...signs.keys()].filter((i) => signs[i].column);
    const varied = filled.filter((i) => signs[i].varies);
    // A row with no id still needs an address, if only the one that all have.
    const lastResort = varied.some((i) => i >= FORWARDED)
      ? []
      : filled.filter((i) => i >= FORWARDED);
    this.counted = varied.length > 0 ? [...varied, ...lastResort.slice(0, 1)] : filled.slice(0, 1);
    this.counted.forEach((i, rank) => {
      const column = signs[i].column as Column;
      const isCmcd = i === SESSION && column !== this.columns.session;
      const kind = isCmcd ? "CMCD's session id" : i === ADDRESS ? undefined : KINDS[i];
      table.useAs(
        rank === 0 ? 'client' : SHOWN_ROLES[i],
        column,
        rank === 0 ? kind : `where a row has no ${KINDS[this.counted[rank - 1]]}`,
      );
    });
    if (this.counted.some((i) => i !== SESSION)) table.use('agent');
  }

  get areKnown(): boolean {
    return this.counted.length > 0;
  }

  /** The column that has the same client on every row, where no other tells viewers apart. */
  get onlyOne(): { column: Column; name: string } | undefined {
    const { varies, column, names } = this.signs[this.counted[0]] ?? {};
    return column && !varies ? { column, name: names.list[0] } : undefined;
  }

  /** The addresses, where so few private ones are all that tells viewers apart. */
  get likelyProxies(): string[] | undefined {
    const { list } = this.signs[ADDRESS].names;
    return this.counted[0] === ADDRESS && list.length <= MOST_PROXIES && list.every(isPrivate)
      ? list
      : undefined;
  }

  /** For a note: what tells viewers apart first. */
  get surestSign(): string {
    return KINDS[this.counted[0]];
  }

  /** A number for the viewer, by the surest sign that the record has. */
  viewerOf(record: Float64Array, at: number): number {
    return this.keyOf(record, at, SESSION);
  }

  /** A number for the address and the player; it is the viewer's if the record has no id. */
  placeOf(record: Float64Array, at: number): number {
    return this.keyOf(record, at, FORWARDED);
  }

  isSession(viewer: number): boolean {
    return viewer >= 0 && viewer % KINDS.length === SESSION;
  }

  private keyOf(record: Float64Array, at: number, surest: number): number {
    for (const sign of this.counted) {
      if (sign < surest || record[at + sign] < 0) continue;
      const agent = sign === SESSION ? 0 : record[at + AGENT] + 1;
      return (agent * NAME_RANGE + record[at + sign]) * KINDS.length + sign;
    }
    return NO_CLIENT;
  }

  private sessionOf(row: Row, urlSession?: string): number {
    const { session, cmcd, query, url: urlColumn } = this.columns;
    const sign = this.signs[SESSION];
    const own = session ? sign.names.read(row, session.index) : NO_CLIENT;
    if (sign.isSomebody(own)) return sign.see(own, session);
    let [id, column] = [urlColumn && urlSession, urlColumn];
    if (!id && cmcd && !row.isEmpty(cmcd.index))
      [id, column] = [cmcdSession(row.text(cmcd.index)), cmcd];
    if (!id && query && row.ends[query.index] - row.starts[query.index] > 1)
      [id, column] = [cmcdSessionOfUrl(row.text(query.index)), query];
    return sign.see(id ? sign.names.numberOf(id) : NO_CLIENT, column);
  }

  private addressOf(row: Row, kind: number, column: Column): number {
    const sign = this.signs[kind];
    const { index } = column;
    if (row.ends[index] - row.starts[index] < 2 || isBareIpv4(row, index))
      return sign.see(sign.names.read(row, index), column);
    const text = row.text(index);
    // What is no address may be a hash of one, or an id.
    const name = addressIn(text, kind === ADDRESS && this.endsInPort) ?? text;
    return sign.see(sign.names.numberOf(name), column);
  }
}
