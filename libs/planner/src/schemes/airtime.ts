import { InputError } from '@cellcast/kit';
import { bookingLimitsOf, plainLayout } from '@cellcast/scheduler';
import { type Stream, watchCurveOf } from '@cellcast/video';
import { carrierOf } from '../request/prices';
import { withUncovered } from '../traffic/forecast';
import type { Load } from '../traffic/traffic';
import type { Planning, Proposal, Strategy } from './strategy';

/** As many as the scheduler has pieces, so that a slice is shared as late as a piece is. */
const SLICES = 120;
/** The share of the multicast room that the scheduler's bookings come to fill. */
const FILLED_SHARE = 0.94;

/** A slice of a stream, and the listeners that a multicast of it would have. */
interface Slice {
  stream: Stream;
  load: Load;
  audience: number;
}

/** With all by unicast. A stream that no multicast could pay for is not cut up. */
function slicesOf(
  { request, prices }: Planning,
  stream: Stream,
  ahead: number,
  least: number,
): Slice[] {
  const { plays, lengthSeconds } = watchCurveOf(request.watching, stream);
  const rate = request.rates[stream.index] * prices.coverage;
  const bands = plays.within();
  const mayPay = bands.some(({ to, value }) => 1 + rate * value * Math.min(to, ahead) > least);
  const cuts = mayPay
    ? Array.from({ length: SLICES }, (_, i) => {
        const [from, to] = [(lengthSeconds * i) / SLICES, (lengthSeconds * (i + 1)) / SLICES];
        return { from, to, value: plays.mean(from, to) };
      })
    : bands;
  return cuts.map(({ from, to, value }) => ({
    stream,
    load: { from, to, unicast: rate * value, multicast: 0 },
    audience: 1 + rate * value * Math.min(from, ahead),
  }));
}

/** Gives the room to the slices with the most listeners, as long as they have more than `least`. */
export function loadsByAudience(
  planning: Planning,
  least: number,
  filled: number,
): Pick<Proposal, 'loads' | 'airtimeBinds'> {
  const { request, prices, limits } = planning;
  const { streams, rates, settings, watching } = request;
  const { multicastAhead, channels } = bookingLimitsOf(settings.terminal);
  const slices = streams.map((stream) =>
    slicesOf(planning, stream, channels > 0 ? multicastAhead : 0, least),
  );
  const paying = slices.flatMap((own) => own.filter(({ audience }) => audience > least));
  let room = filled;
  for (const { stream, load, audience } of paying.sort((a, b) => b.audience - a.audience)) {
    const multicast = load.unicast / audience;
    const perChannel = Math.max(stream.bitsPerSecond / limits.bitsPerSecond, 1 / limits.channels);
    room -= multicast * (load.to - load.from) * perChannel;
    if (!(room >= 0)) break;
    Object.assign(load, { unicast: 0, multicast });
  }
  return {
    airtimeBinds: !(room >= 0),
    loads: streams.map((stream) =>
      withUncovered(
        slices[stream.index].map(({ load }) => load),
        rates[stream.index],
        prices,
        watchCurveOf(watching, stream),
      ),
    ),
  };
}

/** The scheduler needs no plan. This foresees what it will multicast, for the caches and the choice of carrier. */
export const airtime: Strategy = (planning) => {
  const { request } = planning;
  const carrier = carrierOf(request);
  if (!carrier) {
    throw new InputError(
      'delivery.scheme: airtime has no airtime to plan without a radio; add one, as in --set radio.layout.sites=19',
    );
  }
  const breakEven = Math.max(1, carrier.breakEvenAudience(request.cells));
  return [
    {
      ...loadsByAudience(planning, breakEven, FILLED_SHARE),
      layouts: request.streams.map(({ lengthSeconds }) => plainLayout('AIRTIME', lengthSeconds)),
      scheduler: 'booked',
      sendsAhead: true,
      needsSimulation: true,
      notes: [
        'The airtime scheme books its multicasts as viewers come, so its cost needs a simulation.',
      ],
    },
  ];
};
