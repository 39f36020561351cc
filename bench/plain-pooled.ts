import { firstIndex } from '@cellcast/kit';

/** For each video, the slots in which its requests came, in order. All videos are equal and watched whole. */
export interface SlottedDemand {
  arrivals: number[][];
  segments: number;
  firstSlot: number;
  endSlot: number;
}

export function slottedDemand(
  requests: Iterable<{ at: number; video: number }>,
  [warmupSeconds, endSeconds]: [number, number],
): SlottedDemand {
  const slotSeconds = 4;
  const arrivals: number[][] = [];
  for (const { at, video } of requests) (arrivals[video] ??= []).push(Math.floor(at / slotSeconds));
  return {
    arrivals: arrivals.filter(Boolean),
    segments: 3600 / slotSeconds,
    firstSlot: warmupSeconds / slotSeconds,
    endSlot: endSeconds / slotSeconds,
  };
}

/** Mean streams sent when the segments that are due get the channels by their count of listeners alone. */
export function costByListeners(
  { arrivals, segments, firstSlot, endSlot }: SlottedDemand,
  cap: number,
): number {
  const firstWaiting = arrivals.map(() => new Int32Array(segments));
  let sent = 0;
  for (let slot = 0; slot < endSlot; slot++) {
    const bids: { video: number; segment: number; due: number; listeners: number; here: number }[] =
      [];
    let sends = 0;
    arrivals.forEach((slots, video) => {
      const from = (least: number): number => firstIndex(0, slots.length, (i) => slots[i] >= least);
      const here = from(slot);
      sends += from(slot + 1) - here;
      for (let i = from(slot - segments + 1), due: number; i < here; i += due) {
        for (due = 1; slots[i + due] === slots[i];) due++;
        const segment = slot - slots[i];
        if (firstWaiting[video][segment] > i) continue;
        sends += due;
        if (here - i > 1) bids.push({ video, segment, due, listeners: here - i, here });
      }
    });
    for (const { video, segment, due, here } of bids
      .sort((a, b) => b.listeners - a.listeners)
      .slice(0, cap)) {
      firstWaiting[video][segment] = here;
      sends += 1 - due;
    }
    if (slot >= firstSlot) sent += sends;
  }
  return sent / (endSlot - firstSlot);
}

/**
 * A floor under any slotted schedule, even one that knows the future and keeps the cap only on average.
 * Each multicast pays `price` for its channel, each segment is then solved exactly, and the cap's worth is refunded.
 */
export function clairvoyantFloor(
  { arrivals, segments, firstSlot, endSlot }: SlottedDemand,
  cap: number,
  price: number,
): number {
  let total = 0;
  for (const slots of arrivals) {
    const least = new Float64Array(slots.length + 1);
    for (let segment = 0; segment < segments; segment++) {
      const dueFrom = (slot: number): number =>
        firstIndex(0, slots.length, (i) => slots[i] + segment >= slot);
      const [first, end] = [dueFrom(firstSlot), dueFrom(endSlot)];
      least[end] = 0;
      for (let i = end - 1, missed = end; i >= first; i--) {
        while (missed > i + 1 && slots[missed - 1] >= slots[i] + segment) missed--;
        least[i] = Math.min(1 + least[i + 1], 1 + price + least[missed]);
      }
      total += least[first];
    }
  }
  return total / (endSlot - firstSlot) - price * cap;
}
