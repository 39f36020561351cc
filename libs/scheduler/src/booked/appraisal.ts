import type { Stream, WatchCurve } from '@cellcast/video';
import type { BookedFlow } from './booking';
import { SLIVER } from '../cell/needs';

/** A stream cut into the equal pieces that are multicast. */
export class PieceGrid {
  readonly count: number;
  readonly seconds: number;
  /** How often each piece is played, for one request. */
  readonly plays: Float64Array;
  readonly mostPlays: number;

  constructor(
    private readonly stream: Stream,
    slotSeconds: number,
    mostPieces: number,
    curve: WatchCurve,
  ) {
    const { lengthSeconds } = stream;
    this.seconds = slotSeconds * Math.max(1, Math.ceil(lengthSeconds / slotSeconds / mostPieces));
    this.count = Math.max(1, Math.ceil((lengthSeconds - SLIVER) / this.seconds));
    this.plays = Float64Array.from({ length: this.count }, (_, piece) =>
      curve.isWhole ? 1 : curve.plays.mean(this.startOf(piece), this.startOf(piece + 1)),
    );
    this.mostPlays = Math.max(...this.plays);
  }

  startOf(piece: number): number {
    return piece < this.count ? piece * this.seconds : this.stream.lengthSeconds;
  }

  /** The first piece that begins at or after a position. */
  firstFrom(position: number): number {
    return Math.ceil((position - SLIVER) / this.seconds);
  }

  /** How many pieces end by a position. */
  countTo(position: number): number {
    return position > this.stream.lengthSeconds - SLIVER
      ? this.count
      : Math.floor((position + SLIVER) / this.seconds);
  }

  /** The pieces that a flow needs whole, in order. */
  neededBy({ needs }: BookedFlow): number[] {
    const pieces: number[] = [];
    for (let i = 0; i < needs.length; i += 2) {
      const after = this.countTo(needs[i + 1]);
      for (let piece = this.firstFrom(needs[i]); piece < after; piece++) pieces.push(piece);
    }
    return pieces;
  }
}

/**
 * The best audience that a multicast of each piece could have, in mean listeners: those who need it
 * now, and those who will come before it is sent. One instance serves stream after stream.
 */
export class Appraisal {
  /** By piece: that audience, and the latest start that gets it. */
  audience = new Float64Array(0);
  latest = new Float64Array(0);
  private waiting = new Float64Array(0);
  private grid!: PieceGrid;
  private arrivals = 0;
  private ahead = 0;
  private now = 0;

  /** `arrivals` is listeners a second, and none takes a piece more than `ahead` seconds early. */
  begin(grid: PieceGrid, arrivals: number, ahead: number, now: number): void {
    if (this.audience.length < grid.count) {
      this.audience = new Float64Array(grid.count);
      this.latest = new Float64Array(grid.count);
      this.waiting = new Float64Array(grid.count);
    }
    this.audience.fill(0, 0, grid.count);
    this.waiting.fill(0, 0, grid.count);
    this.grid = grid;
    this.arrivals = arrivals;
    this.ahead = ahead;
    this.now = now;
  }

  /** Flows come in falling order of deadline, so a multicast at this one's deadline serves all so far. */
  count(flow: BookedFlow, weight: number, setsTime: boolean): void {
    const { grid, audience, latest, waiting, arrivals, ahead, now } = this;
    const { plays, seconds } = grid;
    const { needs, zeroAt } = flow;
    const playsNow =
      plays[Math.min(grid.count - 1, Math.max(0, Math.floor((now - zeroAt) / seconds)))];
    const perPlay = playsNow > 0 ? 1 / playsNow : Infinity;
    for (let i = 0; i < needs.length; i += 2) {
      const after = grid.countTo(needs[i + 1]);
      for (let piece = grid.firstFrom(needs[i]); piece < after; piece++) {
        const stays = plays[piece] >= playsNow ? 1 : plays[piece] * perPlay;
        waiting[piece] += weight * stays;
        if (!setsTime) continue;
        const position = piece * seconds;
        const wait = Math.max(0, zeroAt - now + Math.min(position, ahead));
        const listeners = waiting[piece] + arrivals * plays[piece] * wait;
        if (listeners <= audience[piece]) continue;
        audience[piece] = listeners;
        latest[piece] = zeroAt + position;
      }
    }
  }

  /** The earliest start at which a piece still has this audience. */
  earliest(piece: number, audience: number): number {
    const perSecond = this.arrivals * this.grid.plays[piece];
    return perSecond > 0 ? this.latest[piece] - (this.audience[piece] - audience) / perSecond : 0;
  }
}
