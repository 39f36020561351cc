import { RangeSet } from '../parts/range-set';
import { SEGMENTS_PER_STREAM } from '../topology/setup';
import { type Fetch, SLIVER_SECONDS } from './fetch';

type Ranges = { from: number; to: number }[];

/** Of one unit in one cache, for as long as transmissions fill it or draw on it. It outlasts an eviction. */
interface Account {
  draws: number;
  /** What the cache has sent since it last took those positions in, and nobody has paid for. */
  served?: RangeSet;
  /** What it counted on, and never got. */
  lacking?: RangeSet;
}

export type LedgerSnapshot = [
  book: number,
  unit: number,
  draws: number,
  served: Ranges,
  lacking: Ranges,
][];

/** The caches that a transmission fills, and those that it draws on. */
export interface Parties {
  filled: number[];
  serving: number[];
}

/**
 * Caches count on a range from the moment it is asked for, so that the next viewer can follow at once.
 * Where that range then does not pass, this finds what was sent from it, which the origin must supply.
 */
export class Ledger {
  private books: Map<number, Account>[] = [];

  /** With `isShared` all caches have one account of a unit: a forwarded request does not say where it was served. */
  constructor(
    private readonly fetch: Fetch,
    private readonly isShared: boolean,
  ) {}

  /** The fetch in hand begins. */
  open({ filled, serving }: Parties): void {
    const { from, to } = this.fetch;
    for (const cache of serving) this.accountOf(cache).draws++;
    for (const cache of filled) {
      const account = this.accountOf(cache);
      account.draws++;
      if (this.isShared && serving.length > 0) continue;
      account.served?.remove(from, to);
      account.lacking?.remove(from, to);
    }
  }

  /** The fetch in hand, from `from` to `to`, was to go on to `until`. Answers with the seconds that the origin owes. */
  close(parties: Parties, until: number): number {
    const { fetch } = this;
    const { filled, serving } = parties;
    const sent = { from: fetch.from, to: fetch.to };
    const ahead =
      until > sent.to + SLIVER_SECONDS && filled.length > 0 ? this.stopShort(parties, until) : [];
    let owed = serving.length === 0 && ahead.length > 0 ? new RangeSet(ahead) : undefined;
    for (const cache of serving) {
      const account = this.accountOf(cache);
      for (const { from, to } of [sent, ...ahead]) {
        if (account.draws > 1) (account.served ??= new RangeSet()).add(from, to);
        for (const part of account.lacking?.within(from, to) ?? []) {
          (owed ??= new RangeSet()).add(part.from, part.to);
          account.lacking?.remove(part.from, part.to);
          account.served?.remove(part.from, part.to);
          [fetch.from, fetch.to] = [part.from, part.to];
          fetch.giveBack(cache);
        }
      }
    }
    for (const cache of filled) this.release(cache);
    for (const cache of serving) this.release(cache);
    return owed?.seconds ?? 0;
  }

  snapshot(): LedgerSnapshot {
    return this.books.flatMap((accounts, book) =>
      [...accounts].map(([unit, { draws, served, lacking }]): LedgerSnapshot[number] => [
        book,
        unit,
        draws,
        served?.ranges() ?? [],
        lacking?.ranges() ?? [],
      ]),
    );
  }

  restore(snapshot: LedgerSnapshot): void {
    this.books = [];
    for (const [book, unit, draws, served, lacking] of snapshot)
      (this.books[book] ??= new Map()).set(unit, {
        draws,
        served: new RangeSet(served),
        lacking: new RangeSet(lacking),
      });
  }

  /** Takes back what did not pass, except what others have been sent already. Answers with that. */
  private stopShort({ filled, serving }: Parties, until: number): Ranges {
    const { fetch } = this;
    const end = fetch.to;
    const ahead = new RangeSet(
      filled.flatMap((cache) => this.accountOf(cache).served?.within(end, until) ?? []),
    );
    for (const cache of filled) {
      const account = this.accountOf(cache);
      const missed = new RangeSet([{ from: end, to: until }]);
      for (const { from, to } of account.served?.within(end, until) ?? []) missed.remove(from, to);
      for (const { from, to } of missed.ranges()) {
        if (!this.isShared || serving.length === 0)
          (account.lacking ??= new RangeSet()).add(from, to);
        [fetch.from, fetch.to] = [from, to];
        fetch.takeBack(cache);
      }
    }
    if (!this.isShared || serving.length === 0)
      for (const cache of filled) this.accountOf(cache).served?.remove(end, until);
    return ahead.ranges();
  }

  private get unit(): number {
    return this.fetch.streamIndex * SEGMENTS_PER_STREAM + this.fetch.segment;
  }

  private bookOf(cache: number): Map<number, Account> {
    return (this.books[this.isShared ? 0 : cache] ??= new Map());
  }

  private accountOf(cache: number): Account {
    const book = this.bookOf(cache);
    let account = book.get(this.unit);
    if (!account) book.set(this.unit, (account = { draws: 0 }));
    return account;
  }

  private release(cache: number): void {
    if (--this.accountOf(cache).draws <= 0) this.bookOf(cache).delete(this.unit);
  }
}
