import { BITS_PER_MEGABIT, ratio, sumOf } from '@cellcast/kit';
import type { Carrier } from '@cellcast/radio';
import { aheadShare, airtimeKept, bookingLimitsOf } from '@cellcast/scheduler';
import type { PlanRequest } from '../request/plan';
import type { Proposal } from '../schemes/strategy';
import { mbpsOf, plainMbpsOf } from '../traffic/forecast';
import {
  blockedShare,
  blockingAsPlayed,
  blockingSentAhead,
  type Calls,
  loadOf,
} from './blocking-models';

/** What a scheme would send, and whether it sends unicast ahead. */
export type Offer = Pick<Proposal, 'loads' | 'loadsOnAir' | 'sendsAhead'>;

const TARGET_BLOCKING = 0.01;
const HALVINGS = 10;
/** Streams whose bitrates and lengths are within this many steps of a doubling count as alike. */
const STEPS_PER_DOUBLING = 3;

/** Requests a second, with the sums over them of the bitrate and of the bits sent by unicast. */
interface Mix {
  perSecond: number;
  bitsPerSecond: number;
  bits: number;
}

function addTo(
  mixes: Map<number, Mix>,
  perSecond: number,
  bitsPerSecond: number,
  bits: number,
): void {
  const step = (value: number): number => Math.round(STEPS_PER_DOUBLING * Math.log2(1 + value));
  const key = 1000 * step(bitsPerSecond) + step(bits / bitsPerSecond);
  const mix = mixes.get(key) ?? { perSecond: 0, bitsPerSecond: 0, bits: 0 };
  mix.perSecond += perSecond;
  mix.bitsPerSecond += perSecond * bitsPerSecond;
  mix.bits += perSecond * bits;
  mixes.set(key, mix);
}

/** The unicast that the mean cell is asked for. */
function callsOf(
  request: PlanRequest,
  { loads, loadsOnAir = loads }: Offer,
  { classes, coverage }: Carrier,
): Calls[] {
  const [listeners, others] = [new Map<number, Mix>(), new Map<number, Mix>()];
  for (const stream of request.streams) {
    const rate = request.rates[stream.index];
    if (rate === 0) continue;
    const plain = plainMbpsOf(request, stream);
    const ofListeners = Math.max(
      0,
      mbpsOf(stream, loadsOnAir[stream.index], 'unicast') - plain * (1 - coverage),
    );
    addTo(others, rate, stream.bitsPerSecond, (BITS_PER_MEGABIT * plain) / rate);
    addTo(
      listeners,
      rate,
      stream.bitsPerSecond,
      ratio(BITS_PER_MEGABIT * ofListeners, rate * coverage),
    );
  }
  return classes.flatMap(({ bitsPerAirtime, decodes, share }) =>
    Array.from((decodes ? listeners : others).values(), (mix) => ({
      perSecond: (share * mix.perSecond) / request.cells,
      airtime: mix.bitsPerSecond / mix.perSecond / bitsPerAirtime,
      seconds: mix.bits / mix.bitsPerSecond,
    })),
  );
}

/** The factor on the calls at which `blocking` reaches the target; or, below 1, about the share that is served. */
function scoreUnder(calls: Calls[], limit: number, blocking: (scaled: Calls[]) => number): number {
  const load = loadOf(calls);
  if (load === 0) return Infinity;
  // Those whom not even a whole carrier would hold are blocked under every setting.
  const target = TARGET_BLOCKING + blockedShare(calls, ({ airtime }) => Number(airtime > 1));
  const blockedNow = blocking(calls);
  if (blockedNow > target) return (1 - blockedNow) / (1 - target);
  let [low, high] = [1, Math.max(1, (2 * limit) / load)];
  for (let i = 0; i < HALVINGS; i++) {
    const middle = Math.sqrt(low * high);
    const scaled = calls.map(({ perSecond, airtime, seconds }) => ({
      perSecond: middle * perSecond,
      airtime,
      seconds,
    }));
    if (blocking(scaled) <= target) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * How many times the unicast that a proposal leaves would fit the cells, at 1% blocking. Where it does
 * not fit once, what counts is how few are blocked.
 */
export function spareCapacity(request: PlanRequest, proposal: Offer, carrier: Carrier): number {
  const { streams, settings } = request;
  const limit = carrier.unicastAirtimeLimit;
  const calls = callsOf(request, proposal, carrier);
  const asPlayed = (): number =>
    scoreUnder(calls, limit, (scaled) => blockingAsPlayed(scaled, limit));
  const { unicastAhead } = bookingLimitsOf(settings.terminal, settings.delivery.ahead);
  if (!proposal.sendsAhead || unicastAhead === 0) return asPlayed();

  const seconds = ratio(
    sumOf(streams, (stream) => plainMbpsOf(request, stream) * stream.lengthSeconds),
    sumOf(streams, (stream) => plainMbpsOf(request, stream)),
  );
  const sentAhead = scoreUnder(calls, limit, (scaled) =>
    blockingSentAhead(scaled, limit, seconds, airtimeKept),
  );
  const gained = aheadShare(unicastAhead, seconds);
  return gained === 1 ? sentAhead : gained * sentAhead + (1 - gained) * asPlayed();
}
