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

/** The same winners and answer where only the count of channels is limited, with no need to sort the bids. */
export function auctionByCount(bids: Bid[], channels: number): number {
  const losers = bids.length - Math.max(0, channels);
  if (losers <= 0) {
    for (const bid of bids) bid.won = true;
    return 0;
  }
  const values = new Float64Array(bids.length);
  for (let i = 0; i < bids.length; i++) values[i] = bids[i].value;
  const clearing = values.sort()[losers - 1];
  let equalWinners = values.lastIndexOf(clearing) + 1 - losers;
  for (const bid of bids)
    bid.won = bid.value > clearing || (bid.value === clearing && equalWinners-- > 0);
  return clearing;
}
