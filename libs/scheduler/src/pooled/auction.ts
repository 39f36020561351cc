import { peakRateOf } from '@cellcast/video';
import type { ChannelPool } from '../channel-pool';
import type { Bid } from './bidding';

/** Marks the highest bids that the channels can carry, sorting them if not all fit. Answers with the best that lost. */
export function auction(bids: Bid[], pool: ChannelPool): number {
  let channels = pool.cap - pool.inUse;
  let bitsPerSecond = pool.freeBitsPerSecond;
  if (bids.length > channels || bitsPerSecond < Infinity) bids.sort((a, b) => b.value - a.value);
  let clearing = 0;
  for (const bid of bids) {
    const wanted = peakRateOf(bid.audience.stream);
    bid.won = channels > 0 && wanted <= bitsPerSecond;
    if (bid.won) {
      channels--;
      bitsPerSecond -= wanted;
    } else if (wanted <= pool.capacityBitsPerSecond) {
      clearing ||= bid.value;
    }
  }
  return clearing;
}
