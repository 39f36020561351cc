import { sumOf } from '@cellcast/kit';
import type { FileCoding, SourceBlock } from './coding';
import type { LossModel } from './loss';
import { followsFdt } from './placement';

/** The mean number by which a block's losses exceed its repair symbols. */
function expectedShortfall({ symbols, repairs }: SourceBlock, loss: LossModel): number {
  const packets = symbols + repairs;
  // By losses so far, while they are fewer than `repairs`: the chance of each state of the chain.
  const good = new Float64Array(repairs);
  const bad = new Float64Array(repairs);
  if (repairs > 0) [good[0], bad[0]] = [1 - loss.share, loss.share];
  for (let packet = 0; packet < packets; packet++) {
    for (let lost = Math.min(packet, repairs - 1); lost >= 0; lost--) {
      const losing = good[lost] * loss.afterGood + bad[lost] * loss.afterBad;
      if (lost + 1 < repairs) bad[lost + 1] = losing;
      good[lost] += bad[lost] - losing;
      bad[lost] = 0;
    }
  }
  const spare = good.reduce(
    (total, chance, lost) => total + (chance + bad[lost]) * (repairs - lost),
    0,
  );
  return Math.max(0, packets * loss.share - repairs + spare);
}

/** The chance that a viewer misses every FDT of a file, and so cannot use its packets. */
function missesAllFdts(coding: FileCoding, loss: LossModel): number {
  let chance = loss.share;
  for (let packet = 1, last = 0; packet < coding.packets && chance > 1e-9; packet++) {
    if (!followsFdt(packet, coding)) continue;
    chance *= loss.lostAgain(packet - last + 1);
    last = packet;
  }
  return chance;
}

/**
 * The share of a multicast file that a viewer must fetch by unicast, on average. RaptorQ is taken
 * for an ideal code, which it is but for a hundredth of a symbol a block.
 */
export function repairShareOf(coding: FileCoding, loss: LossModel): number {
  const short = sumOf(coding.blocks, (block) => expectedShortfall(block, loss)) / coding.symbols;
  return short + missesAllFdts(coding, loss) * (1 - short);
}
