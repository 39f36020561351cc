import { ratio, sumOf } from '@cellcast/kit';
import { canPool, plainLayout, slotSeconds } from '@cellcast/scheduler';
import { type Stream, watchCurveOf } from '@cellcast/video';
import { fillOneCache, heldRanges, type StreamLoads } from '../traffic/contents';
import { withUncovered } from '../traffic/forecast';
import type { Load } from '../traffic/traffic';
import { uni } from './channels-first';
import type { Planning, Strategy } from './strategy';

/** Across a slice, 1 + λx grows by no more than this. */
const SLICE_GROWTH = 1.04;
const FILL_ROUNDS = 4;

/**
 * What each position costs when a multicast, with the price of its channel, counts as `charge` unicasts:
 * λ by unicast, or `charge` λ / (1 + λx) by multicast, whichever is less.
 */
function slicesOf(start: number, end: number, rate: number, charge: number): Load[] {
  const unicastUntil = rate > 0 ? Math.max(start, Math.min(end, (charge - 1) / rate)) : end;
  const slices =
    unicastUntil > start ? [{ from: start, to: unicastUntil, unicast: rate, multicast: 0 }] : [];
  for (let from = unicastUntil, to: number; from < end; from = to) {
    to = Math.min(end, ((1 + rate * from) * SLICE_GROWTH - 1) / rate);
    slices.push({
      from,
      to,
      unicast: 0,
      multicast: (charge * rate) / (1 + (rate * (from + to)) / 2),
    });
  }
  return slices;
}

/** Each band of a stream is wanted only by the viewers who get that far. */
function loadsOf({ request, prices }: Planning, stream: Stream, charge: number): Load[] {
  const rate = request.rates[stream.index];
  const curve = watchCurveOf(request.watching, stream);
  const { plays, midway, lengthSeconds } = curve;
  const midwayWait = midway
    ? ratio(
        sumOf(
          midway.lasting.within(),
          ({ from, to, value }) => (value * (to * to - from * from)) / 2,
        ),
        midway.lasting.integral(lengthSeconds),
      )
    : 0;
  const loads = plays.within().flatMap(({ from, to, value }) => {
    // One who began midway has waited less for a position than one from the start, so fewer share it.
    const middle = (from + to) / 2;
    const wait =
      1 - ratio(midway?.plays.at(middle) ?? 0, value) * Math.max(0, 1 - midwayWait / middle);
    return slicesOf(from, to, rate * value * prices.coverage * wait, charge).map((slice) => ({
      ...slice,
      unicast: slice.unicast / wait,
      multicast: slice.multicast / wait,
    }));
  });
  return withUncovered(loads, rate, prices, curve);
}

/** The least charge at which the positions that are not cached, and go by multicast, fit the limits. */
function clearingCharge(
  { request, prices, limits }: Planning,
  cachedSeconds: (stream: Stream) => number,
): number {
  const watched = request.streams.map(
    (stream) => watchCurveOf(request.watching, stream).watchedShare,
  );
  const overfills = (charge: number): boolean => {
    const channelsOf = (stream: Stream): number => {
      const rate = request.rates[stream.index] * prices.coverage * watched[stream.index];
      return Math.max(
        0,
        Math.log(
          (1 + rate * stream.lengthSeconds) / Math.max(charge, 1 + rate * cachedSeconds(stream)),
        ),
      );
    };
    return (
      sumOf(request.streams, channelsOf) > limits.channels ||
      sumOf(request.streams, (stream) => channelsOf(stream) * stream.bitsPerSecond) >
        limits.bitsPerSecond
    );
  };
  if (!overfills(1)) return 1;
  let [low, high] = [1, 1e9];
  for (let i = 0; i < 20; i++) {
    const middle = Math.sqrt(low * high);
    if (overfills(middle)) low = middle;
    else high = middle;
  }
  return high;
}

/** The scheduler needs no plan. This only ranks parts for the cache, allowing for short channels. */
export const pooled: Strategy = (planning) => {
  const { request, prices, limits, cacheBytes } = planning;
  const { streams, rates, settings } = request;
  if (!canPool(settings.terminal, slotSeconds(settings.delivery.segment, settings.radio))) {
    const notes = [
      'Pooled delivery needs terminals that receive twice the bitrate and store a segment; all goes by unicast.',
    ];
    return uni(planning).map((proposal) => ({ ...proposal, notes }));
  }

  let loads: StreamLoads = [];
  let held = heldRanges(null);
  let charge = 1;
  for (let round = 0; round < (cacheBytes > 0 ? FILL_ROUNDS : 1); round++) {
    charge = clearingCharge(planning, ({ index }) => held.get(index)?.seconds ?? 0);
    loads = streams.map((stream) => loadsOf(planning, stream, charge));
    held = heldRanges([{ caches: [], parts: fillOneCache(request, loads, cacheBytes) }]);
  }
  const wanted = sumOf(
    streams,
    (stream) => Math.log1p(rates[stream.index] * stream.lengthSeconds) * stream.bitsPerSecond,
  );
  return [
    {
      layouts: streams.map(({ lengthSeconds }) => plainLayout('POOLED', lengthSeconds)),
      // A cell can count on a multicast only if it is promised.
      scheduler: settings.radio ? 'booked' : 'pooled',
      airtimeBinds: wanted > limits.bitsPerSecond,
      loads,
      // Short channels go to what comes from the origin, so what the cache holds goes by unicast.
      loadsOnAir:
        settings.radio && charge > 1
          ? streams.map((stream) => {
              const cached = held.get(stream.index)?.seconds ?? 0;
              return loadsOf(
                planning,
                stream,
                Math.max(charge, 1 + rates[stream.index] * prices.coverage * cached),
              );
            })
          : undefined,
      needsSimulation: true,
      notes: ['Pooled delivery shares its channels slot by slot, so its cost needs a simulation.'],
    },
  ];
};
