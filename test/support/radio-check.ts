// Checks a transmission log of one area against its carrier. It uses the log's documented fields, the
// transport block sizes of TS 36.213, and nothing of the schedulers.
import { firstIndex } from '@cellcast/kit';
import { transportBlockBits } from '../../libs/radio/src/transport-blocks';
import { burstsOf, lateRequests, multicastOf, paceOf, peakOf, requestsOf } from './log-check';

const SLACK = 1e-5;

function indexBy(lines, key) {
  const index = new Map();
  for (const line of lines) if (!index.get(key(line))?.push(line)) index.set(key(line), [line]);
  return index;
}

/** Each state with the time until which it holds. */
const lasting = (states) =>
  states.map((state, i) => ({ ...state, until: states[i + 1]?.at ?? Infinity }));
const during = (states, start, end) =>
  states.filter(({ at, until }) => Math.min(until, end) - Math.max(at, start) > SLACK);
const isMultiple = (time, period) => Math.abs(time - period * Math.round(time / period)) < SLACK;
const bitsPerSecondOf = (burst) => burst.bitrate * paceOf(burst);

/** Of one channel's bursts, in order of time. */
function overlapping(bursts, start, end) {
  const first = firstIndex(0, bursts.length, (i) => bursts[i].end > start);
  return bursts.slice(
    first,
    firstIndex(first, bursts.length, (i) => bursts[i].start >= end),
  );
}

/** The part of a burst that is sent between two times. */
function cut(burst, from, until) {
  const [start, end] = [Math.max(burst.start, from), Math.min(burst.end, until)];
  const positionAt = (time) => burst.from + (time - burst.start) * paceOf(burst);
  return end > start
    ? [{ ...burst, start, end, from: positionAt(start), to: positionAt(end) }]
    : [];
}

/** Every way in which the log breaks the radio's rules, in words. */
export function radioFaults(lines, radio) {
  const { bandwidth, overhead, schedulingPeriod, modificationPeriod } = radio;
  const faults = [];
  const changes = lines.filter(({ type }) => type === 'carrier');
  const carriers = lasting([{ at: 0, subframes: radio.subframes, mcs: radio.mcs }, ...changes]);
  const moves = indexBy(
    lines.filter(({ type }) => type === 'move'),
    ({ id }) => id,
  );
  const requests = requestsOf(lines);
  const linksOf = new Map(
    requests.map((one) => [one.id, lasting([one, ...(moves.get(one.id) ?? [])])]),
  );
  const multicasts = multicastOf(lines).sort((a, b) => a.start - b.start);
  const onChannel = indexBy(multicasts, ({ channel }) => channel);
  const unicasts = burstsOf(lines).filter(({ request }) => request);
  const sentTo = indexBy(unicasts, ({ request }) => request);

  for (const { at } of changes)
    if (!isMultiple(at, modificationPeriod))
      faults.push(`the carrier changed at ${at}, off a boundary`);

  for (const request of requests) {
    const isOwn = ({ video, level }) => video === request.video && level === request.level;
    const heard = (request.tuned ?? []).flatMap(({ channel, start, end }) =>
      overlapping(onChannel.get(channel) ?? [], start, end)
        .filter(isOwn)
        .flatMap((burst) => cut(burst, start, Math.min(end, request.at + request.length))),
    );
    for (const { start, end } of heard) {
      for (const link of during(linksOf.get(request.id), start, end)) {
        const onAir = during(carriers, Math.max(start, link.at), Math.min(end, link.until));
        if (onAir.some(({ mcs }) => mcs > link.multicastMcs))
          faults.push(`${request.id} took a multicast at ${start} that it could not decode`);
      }
    }
    const own = (sentTo.get(request.id) ?? []).filter(isOwn);
    if (lateRequests([request, ...own, ...heard]).length > 0) faults.push(`${request.id} was late`);
  }

  const inCell = indexBy(
    unicasts.flatMap((burst) =>
      during(linksOf.get(burst.request), burst.start, burst.end).flatMap((link) => {
        if (link.cell !== burst.cell)
          faults.push(`${burst.request} was sent to in a cell that it had left`);
        const airtime = bitsPerSecondOf(burst) / (link.linkMbps * 1e6);
        return cut(burst, link.at, link.until).map((part) => ({ ...part, airtime }));
      }),
    ),
    ({ cell }) => cell,
  );
  for (const { at, until, subframes, mcs } of carriers) {
    if (until - at <= 2 * SLACK) continue;
    const peak = (bursts, weight) =>
      peakOf(
        bursts
          .flatMap((one) => cut(one, at, until))
          .filter(({ start, end }) => end - start > 10 * SLACK),
        weight,
      );
    for (const [cell, bursts] of inCell) {
      const airtime = peak(bursts, (burst) => burst.airtime);
      if (airtime > 1 - subframes / 10 + 1e-5)
        faults.push(`cell ${cell} took ${airtime} of its carrier after ${at}`);
    }
    const room = transportBlockBits(bandwidth, mcs) * 100 * subframes * (1 - overhead);
    if (peak(multicasts, bitsPerSecondOf) > room * (1 + 1e-5))
      faults.push(`multicast took more than ${room} bit/s after ${at}`);
  }

  for (const [channel, bursts] of onChannel) {
    if (peakOf(bursts) > 1) faults.push(`channel ${channel} carried two things at once`);
    for (const [i, { start }] of bursts.entries()) {
      if (!isMultiple(start, schedulingPeriod) && !(start - bursts[i - 1]?.end < SLACK))
        faults.push(`channel ${channel} woke at ${start}, within a scheduling period`);
    }
  }
  return faults;
}
