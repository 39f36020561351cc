import { sumOf } from '@cellcast/kit';
import { channelsOf, type Layout } from '@cellcast/scheduler';
import type { Stream } from '@cellcast/video';
import { type Choice, type Menu, solveKnapsack } from './knapsack';
import { StreamOptions, type Terms } from './options';

export interface Limits {
  channels: number;
  bitsPerSecond: number;
}

export interface Allocation {
  layouts: (Layout | null)[];
  /** Whether the best plan for the channel cap alone would overfill the carrier. */
  airtimeBinds: boolean;
}

interface Option extends Choice {
  layout: Layout;
  bitsPerSecond: number;
}

type Picks = (Option | undefined)[];

/** The carrier is shared out in this many steps, each layout rounded up to a whole one. */
const AIRTIME_STEPS = 1000;
const CONTENDING_CARRIERS = 3;
const LEAST_CONTENDERS = 32;
const PRICE_STEPS = 9;

/** Keeps the best option at each weight, and of those only the ones that beat all lighter ones. */
function frontier(fill: (offer: (option: Option) => void) => void): Option[] {
  const best = new Map<number, Option>();
  const beats = (option: Option, other: Option | undefined): boolean =>
    option.saving > (other?.saving ?? 0) * (1 + 1e-12);
  fill((option) => {
    if (beats(option, best.get(option.weight))) best.set(option.weight, option);
  });
  const kept: Option[] = [];
  for (const option of [...best.values()].sort((a, b) => a.weight - b.weight)) {
    if (beats(option, kept.at(-1))) kept.push(option);
  }
  return kept;
}

function byCount(options: StreamOptions): Menu<Option> {
  return {
    ceiling: options.ceiling,
    choices: (channels) =>
      frontier((offer) =>
        options.each(channels, Infinity, (layout, saving, bitsPerSecond) =>
          offer({ layout, saving, bitsPerSecond, weight: channelsOf(layout) }),
        ),
      ),
  };
}

/** A stream's options weighed by airtime, at any price of a channel. They are listed only once. */
function byAirtime(options: StreamOptions, limits: Limits): (channelPrice: number) => Menu<Option> {
  const step = limits.bitsPerSecond / AIRTIME_STEPS;
  let listed: Option[] = [];
  let listedUpTo = 0;
  const list = (steps: number): void => {
    const byChannels: Option[][] = [];
    options.each(limits.channels, steps * step, (layout, saving, bitsPerSecond) => {
      const weight = Math.ceil(bitsPerSecond / step);
      if (saving > 0)
        (byChannels[channelsOf(layout)] ??= []).push({ layout, saving, bitsPerSecond, weight });
    });
    listed = byChannels.flatMap((alike) => frontier((offer) => alike.forEach(offer)));
    listedUpTo = steps;
  };
  return (channelPrice) => ({
    ceiling: options.ceiling - channelPrice,
    choices(steps) {
      if (steps > listedUpTo) list(steps);
      return frontier((offer) => {
        for (const { layout, saving, bitsPerSecond, weight } of listed) {
          const net = saving - channelPrice * channelsOf(layout);
          if (weight <= steps && net > 0) offer({ layout, saving: net, bitsPerSecond, weight });
        }
      });
    },
  });
}

/** The streams that could save most for their bitrate, enough to fill the carrier several times. */
function contenders(streams: readonly StreamOptions[], limits: Limits): Set<StreamOptions> {
  const promise = ({ ceiling, stream }: StreamOptions): number => ceiling / stream.bitsPerSecond;
  const chosen = new Set<StreamOptions>();
  let room = CONTENDING_CARRIERS * limits.bitsPerSecond;
  for (const options of streams.toSorted((a, b) => promise(b) - promise(a))) {
    if (room <= 0 && chosen.size >= LEAST_CONTENDERS) break;
    chosen.add(options);
    if (options.stream.bitsPerSecond <= limits.bitsPerSecond) room -= options.stream.bitsPerSecond;
  }
  return chosen;
}

/** Shares out the airtime, with the lowest price on channels that keeps their count under the cap. */
function withinAirtime(streams: readonly StreamOptions[], limits: Limits): Picks {
  const chosen = [...contenders(streams, limits)];
  const menus = chosen.map((options) => byAirtime(options, limits));
  const attempt = (channelPrice: number): Picks | undefined => {
    const picks = solveKnapsack(
      menus.map((menuAt) => menuAt(channelPrice)),
      AIRTIME_STEPS,
    );
    return sumOf(picks, (pick) => (pick ? channelsOf(pick.layout) : 0)) <= limits.channels
      ? picks
      : undefined;
  };
  let best = attempt(0);
  if (!best) {
    let high = chosen.reduce((most, { ceiling }) => Math.max(most, ceiling), 0);
    let low = high * 1e-6;
    for (let i = 0; i < PRICE_STEPS; i++) {
      const middle = Math.sqrt(low * high);
      const picks = attempt(middle);
      if (picks) [best, high] = [picks, middle];
      else low = middle;
    }
  }
  const picked = new Map(chosen.map((options, i) => [options, best?.[i]]));
  return streams.map((options) => picked.get(options));
}

/** Chooses each stream's layout. Under the channel cap alone, the choice is the exact optimum. */
export function allocate(
  streams: readonly Stream[],
  rates: readonly number[],
  terms: Terms,
  limits: Limits,
): Allocation {
  const options = streams.map((stream) => new StreamOptions(stream, rates[stream.index], terms));
  let picks = solveKnapsack(options.map(byCount), limits.channels);
  const airtimeBinds = sumOf(picks, (pick) => pick?.bitsPerSecond ?? 0) > limits.bitsPerSecond;
  if (airtimeBinds) picks = withinAirtime(options, limits);
  return { layouts: picks.map((pick) => pick?.layout ?? null), airtimeBinds };
}
