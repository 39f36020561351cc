import { InputError, type Random } from '@cellcast/kit';

/** Packet loss as a two-state Markov chain, in which a packet is lost in the bad state. */
export class LossModel {
  /** The chance that a packet is lost after one that came, and after one that was lost. */
  readonly afterGood: number;
  readonly afterBad: number;

  /** `burst` is the mean length of a run of losses; without it, losses are independent. */
  constructor(
    readonly share: number,
    burst?: number,
  ) {
    this.afterBad = burst === undefined ? share : 1 - 1 / burst;
    this.afterGood = burst === undefined ? share : share / (burst * (1 - share));
    if (this.afterGood <= 1) return;
    throw new InputError(
      `a loss of ${100 * share}% cannot come in bursts of ${burst} packets; make the bursts ${Math.ceil(share / (1 - share))} or longer`,
    );
  }

  /** The chance that a packet is lost, if the one `gap` before it was. */
  lostAgain(gap: number): number {
    return this.share + (1 - this.share) * (this.afterBad - this.afterGood) ** gap;
  }

  /** One channel's losses: each call says whether the next packet is lost. */
  channel(random: Random): () => boolean {
    let chance = this.share;
    return () => {
      const isLost = random.next() < chance;
      chance = isLost ? this.afterBad : this.afterGood;
      return isLost;
    };
  }
}
