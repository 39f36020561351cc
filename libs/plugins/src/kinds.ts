import { type Eviction, EVICTION_POLICIES, ON_DEMAND, type Placement } from '@cellcast/cache';
import { InputError, type Random } from '@cellcast/kit';
import { pluggedScheme, schemeOfScheduler, STRATEGIES } from '@cellcast/planner';
import { type BitrateRule, type RuleContext, RULES } from '@cellcast/player';
import { PluggedScheduler, SCHEDULERS } from '@cellcast/scheduler';
import { guarded, madeBy } from './guard';
import type { Plugin } from './plugin';

type Parts = { [Kind in keyof Plugin]-?: NonNullable<Plugin[Kind]>[string] };

interface PartKind<Part> {
  /** The names that a new part may not have. */
  taken(): string[];
  add(name: string, part: Part, plugin: string): void;
}

function within(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`${what} must be a whole number from ${least} to ${most}, not ${value}`);
}

function placementOf(name: string, make: Parts['placements'], random: Random): Placement {
  const what = `the placement "${name}"`;
  const policy = madeBy(what, () => make({ random: () => random.next() }), ['place']);
  return {
    ...policy,
    place(trip) {
      const { stream, served, hits } = trip;
      const kept = new Set<number>();
      policy.place({ stream: { ...stream }, served, hits, keep: (stop) => kept.add(stop) });
      for (const stop of kept) trip.keep(within(`${what}: a cache to keep`, stop, 0, served - 1));
    },
  };
}

function evictionOf(
  name: string,
  make: Parts['evictions'],
  random: Random,
  room: number,
): Eviction {
  const what = `the eviction "${name}"`;
  const made = (): Eviction => make({ random: () => random.next(), room });
  const policy = madeBy(
    what,
    made,
    ['inserted', 'touched', 'evict', 'slots'],
    ['arriving', 'resized'],
  );
  const held = new Set<number>();
  return {
    ...policy,
    inserted(slot, hits) {
      held.add(slot);
      policy.inserted(slot, hits);
    },
    evict() {
      const slot = policy.evict();
      if (held.delete(slot)) return slot;
      throw new InputError(`${what}: evict must give a slot that is in the cache, not ${slot}`);
    },
    slots() {
      const slots = [...policy.slots()];
      const known = new Set(slots.filter((slot) => held.has(slot)));
      if (slots.length === held.size && known.size === held.size) return slots;
      throw new InputError(`${what}: slots must list each slot that is in the cache once`);
    },
  };
}

function ruleOf(name: string, make: Parts['bitrateRules'], context: RuleContext): BitrateRule {
  const what = `the bitrate rule "${name}"`;
  const { ladder, segmentSeconds, settings, random } = context;
  const input = { ladder: Array.from(ladder), segmentSeconds, bufferSeconds: settings.buffer };
  const made = (): BitrateRule => make({ ...input, random: () => random.next() });
  const rule = madeBy(what, made, ['choose', 'fetched', 'refillAtSeconds']);
  return {
    ...rule,
    choose: (held, now) => within(`${what}: a quality`, rule.choose(held, now), 1, ladder.length),
    refillAtSeconds() {
      const seconds = rule.refillAtSeconds();
      if (seconds >= 0) return Math.min(seconds, settings.buffer - segmentSeconds);
      throw new InputError(`${what}: refillAtSeconds must be 0 or more, not ${seconds}`);
    },
  };
}

/** A scheduler's name in capitals stands where a layout's does. */
const LAYOUTS = ['hfm', 'hhm', 'hgm'];
const schemeNames = (): string[] => [...STRATEGIES.names, ...SCHEDULERS.names, ...LAYOUTS];

/** How each kind of part joins the product. What it returns is checked, so that a slip has a clear error. */
export const KINDS: { [Kind in keyof Parts]: PartKind<Parts[Kind]> } = {
  schemes: {
    taken: schemeNames,
    add: (name, allocate, plugin) =>
      STRATEGIES.add(name, pluggedScheme(name, guarded(`the scheme "${name}"`, allocate)), plugin),
  },
  schedulers: {
    taken: schemeNames,
    add(name, make, plugin) {
      const policy = (): ReturnType<typeof make> =>
        madeBy(`the scheduler "${name}"`, make, ['admit']);
      STRATEGIES.add(name, schemeOfScheduler(name), plugin);
      SCHEDULERS.add(name, (context) => new PluggedScheduler(context, name, policy), plugin);
    },
  },
  placements: {
    taken: () => ON_DEMAND.names,
    add: (name, make, plugin) =>
      ON_DEMAND.add(name, ({ random }) => placementOf(name, make, random), plugin),
  },
  evictions: {
    taken: () => EVICTION_POLICIES.names,
    add: (name, make, plugin) =>
      EVICTION_POLICIES.add(name, (...given) => evictionOf(name, make, ...given), plugin),
  },
  bitrateRules: {
    taken: () => RULES.names,
    add: (name, make, plugin) => RULES.add(name, (context) => ruleOf(name, make, context), plugin),
  },
};
