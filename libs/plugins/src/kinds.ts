import { EVICTION_POLICIES, ON_DEMAND } from '@cellcast/cache';
import { InputError, listed } from '@cellcast/kit';
import { pluggedScheme, schemeOfScheduler, STRATEGIES } from '@cellcast/planner';
import { RULES } from '@cellcast/player';
import { PluggedScheduler, SCHEDULERS } from '@cellcast/scheduler';
import type { Plugin } from './plugin';

type Parts = { [Kind in keyof Plugin]-?: NonNullable<Plugin[Kind]>[string] };

interface PartKind<Part> {
  /** The names that a new part may not have. */
  taken(): string[];
  add(name: string, part: Part, plugin: string): void;
}

function withMethods<Made>(what: string, made: Made, ...methods: (keyof Made & string)[]): Made {
  if (methods.every((method) => typeof made?.[method] === 'function')) return made;
  throw new InputError(`${what} must return an object with ${listed(methods, 'and')}`);
}

function within(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`${what} must be a whole number from ${least} to ${most}, not ${value}`);
}

/** A scheduler's name in capitals stands where a layout's does. */
const LAYOUTS = ['hfm', 'hhm', 'hgm'];
const schemeNames = (): string[] => [...STRATEGIES.names, ...SCHEDULERS.names, ...LAYOUTS];

/** How each kind of part joins the product. What it returns is checked, so that a slip has a clear error. */
export const KINDS: { [Kind in keyof Parts]: PartKind<Parts[Kind]> } = {
  schemes: {
    taken: schemeNames,
    add: (name, allocate, plugin) => STRATEGIES.add(name, pluggedScheme(name, allocate), plugin),
  },
  schedulers: {
    taken: schemeNames,
    add(name, make, plugin) {
      const policy = (): ReturnType<typeof make> =>
        withMethods(`the scheduler "${name}"`, make(), 'admit');
      STRATEGIES.add(name, schemeOfScheduler(name), plugin);
      SCHEDULERS.add(name, (context) => new PluggedScheduler(context, name, policy), plugin);
    },
  },
  placements: {
    taken: () => ON_DEMAND.names,
    add(name, make, plugin) {
      const what = `the placement "${name}"`;
      ON_DEMAND.add(
        name,
        ({ random }) => {
          const policy = withMethods(what, make({ random: () => random.next() }), 'place');
          return {
            place(trip) {
              const { stream, served, hits } = trip;
              const kept = new Set<number>();
              policy.place({ stream, served, hits, keep: (stop) => kept.add(stop) });
              for (const stop of kept) trip.keep(within(`${what}: a stop`, stop, 0, served - 1));
            },
            snapshot: () => policy.snapshot?.(),
            restore: (state) => policy.restore?.(state),
          };
        },
        plugin,
      );
    },
  },
  evictions: {
    taken: () => EVICTION_POLICIES.names,
    add(name, make, plugin) {
      const methods = ['inserted', 'touched', 'evict', 'slots'] as const;
      EVICTION_POLICIES.add(
        name,
        (random, room) =>
          withMethods(
            `the eviction "${name}"`,
            make({ random: () => random.next(), room }),
            ...methods,
          ),
        plugin,
      );
    },
  },
  bitrateRules: {
    taken: () => RULES.names,
    add(name, make, plugin) {
      const what = `the bitrate rule "${name}"`;
      RULES.add(
        name,
        ({ ladder, segmentSeconds, settings: { buffer: bufferSeconds }, random }) => {
          const input = { ladder: Array.from(ladder), segmentSeconds, bufferSeconds };
          const made = make({ ...input, random: () => random.next() });
          const rule = withMethods(what, made, 'choose', 'fetched', 'refillAtSeconds');
          return {
            choose: (held, now) =>
              within(`${what}: a quality`, rule.choose(held, now), 1, ladder.length),
            fetched: (bits, seconds) => rule.fetched(bits, seconds),
            refillAtSeconds() {
              const seconds = rule.refillAtSeconds();
              if (seconds >= 0) return Math.min(seconds, bufferSeconds - segmentSeconds);
              throw new InputError(`${what}: refillAtSeconds must be 0 or more, not ${seconds}`);
            },
          };
        },
        plugin,
      );
    },
  },
};
