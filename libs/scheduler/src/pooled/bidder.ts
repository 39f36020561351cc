import { BITS_PER_MEGABIT } from '@cellcast/kit';
import { peakRateOf, watchCurveOf, type Watching } from '@cellcast/video';
import type { ChannelPool } from '../channel-pool';
import { type BidPrices, LEAST_PRICE } from '../prices';
import type { Audience } from './audience';
import { savingNow } from './bidding';
import { Staying } from './staying';
import { type StreamPrices, streamPricesOf } from './stream-prices';

/** What the bids of one slot have in common. */
export interface BiddingRound {
  slot: number;
  channelPrice: number;
  /** Bids of no more than this are not wanted. */
  least: number;
}

/** Tells what a channel is worth to the segments that are due. */
export class Bidder {
  /** The watch curves that bids go by. */
  watching: Watching | undefined;

  constructor(
    private readonly channels: ChannelPool,
    private readonly prices: BidPrices,
    private readonly slotSeconds: number,
    /** Viewers take no segment that is more slots ahead than this. */
    private readonly horizon: number,
  ) {}

  /** How many members may make a bid that is wanted. They come in order of position, so the last have too few to share with. */
  bidders(audience: Audience, { least }: BiddingRound): number {
    const { prices } = this;
    const { size } = audience;
    if (least === 0) return size - 1;
    const { cheapestMulticast, dearestUnicast } = this.pricesOf(audience);
    const mbps = audience.stream.bitsPerSecond / BITS_PER_MEGABIT;
    const toBeat =
      (least * this.footprint(audience)) / mbps + cheapestMulticast + prices.multicastAirPrice;
    const tooFew = Math.floor(toBeat / (dearestUnicast + prices.unicastAirPrice + LEAST_PRICE));
    return size - Math.max(1, tooFew);
  }

  /** The most that one multicast could save the audience. Only for caches that are planned. */
  mostSaving(audience: Audience): number {
    return this.pricesOf(audience).mostSaving(audience.stream, audience.size, this.prices);
  }

  /** For the segment that member `first` needs now; -Infinity where it cannot be above the least. */
  valueOf(audience: Audience, segment: number, first: number, round: BiddingRound): number {
    const { prices, horizon } = this;
    const { slot, channelPrice, least } = round;
    const { size, stream } = audience;
    const position = audience.startOf(segment);
    const source = prices.fillsOnDemand
      ? prices.sourcePrices(stream, position)
      : this.pricesOf(audience).at(position);
    const mbps = stream.bitsPerSecond / BITS_PER_MEGABIT;
    const unicast = mbps * (source.unicast + prices.unicastAirPrice + LEAST_PRICE);
    const multicast = mbps * (source.multicast + prices.multicastAirPrice + LEAST_PRICE);
    const footprint = this.footprint(audience);
    if (least > 0 && (size - first) * unicast - multicast <= least * footprint) return -Infinity;

    const charge = (multicast + channelPrice * footprint) / unicast;
    const breakEven = Math.max(1, multicast / unicast);
    const arrivals = (size - 1) / Math.max(1, slot - audience.phaseOf(0));
    const staying = (audience.staying ??= new Staying(
      watchCurveOf(this.watching, stream),
      this.slotSeconds,
    ));
    const market = { slot, arrivals, horizon, staying };
    const saving = savingNow(audience, segment, first, charge, breakEven, market);
    return channelPrice + (unicast * saving) / footprint;
  }

  private pricesOf(audience: Audience): StreamPrices {
    const { stream, segments } = audience;
    return (audience.prices ??= streamPricesOf(stream, segments, this.slotSeconds, this.prices));
  }

  /** The share of the area's multicast capacity that one channel of this stream takes. */
  private footprint({ stream }: Audience): number {
    const { cap, capacityBitsPerSecond } = this.channels;
    return Math.max(1 / Math.max(1, cap), peakRateOf(stream) / capacityBitsPerSecond);
  }
}
