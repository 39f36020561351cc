import { InputError } from '@cellcast/kit';
import type { Plan } from '@cellcast/planner';
import { Catalogue } from './catalogue';
import { Delivery } from './delivery';
import { Faults } from './faults';
import type { AreaObserver } from './messages';
import { Movement } from './movement';
import { Retuning } from './retuning';
import { RateLearner } from './rate-learner';
import type { AreaSetup } from './setup';
import { Sources } from './sources';
import { Viewers } from './viewers';

/** All of an area's state. `Area` gives the orders; snapshots and readings look inside. */
export interface AreaParts {
  setup: AreaSetup;
  plan: Plan | undefined;
  catalogue: Catalogue;
  sources: Sources;
  delivery: Delivery;
  viewers: Viewers;
  movement: Movement;
  retuning: Retuning;
  faults: Faults;
  learner: RateLearner;
}

export function assemble(setup: AreaSetup, observer: AreaObserver): AreaParts {
  if (setup.settings.cost.airtime > 0 && !setup.settings.radio) {
    throw new InputError(
      'cost.airtime: there is no airtime without a radio; add a radio key, or take this one out',
    );
  }
  if (setup.moving && !setup.settings.radio) {
    throw new InputError(
      'demand.viewers.speed: moving changes nothing without a radio; add a radio key, or take this one out',
    );
  }
  const catalogue = new Catalogue();
  setup.videos.forEach((video, i) => catalogue.put(video, setup.rates[i]));
  const sources = new Sources(setup, observer);
  const learner = new RateLearner(setup.settings.delivery.memory);
  const delivery = new Delivery(setup, sources, learner);
  delivery.setCap(setup.settings.delivery.channels);
  const faults = new Faults(setup.faults, {
    area: setup.id,
    cache: sources.caches.tiers().flatMap(({ caches }) => caches),
    cell: setup.cells.map(({ id }) => id),
  });
  const viewers = new Viewers(setup, catalogue, delivery, sources, observer);
  const movement = new Movement(setup, viewers, delivery, sources, observer);
  const retuning = new Retuning(delivery, viewers, sources, observer);
  // prettier-ignore
  return {
    setup, plan: undefined, catalogue, sources, delivery, viewers, movement, retuning, faults, learner,
  };
}
