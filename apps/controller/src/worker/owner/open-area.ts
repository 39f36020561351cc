import { isInputError } from '@cellcast/kit';
import { FencedError, type Lease } from '../../store/backend/backend';
import { StoreError } from '../../store/backend/store-errors';
import type { EventType } from '../../store/bus/event-hub';
import { type AreaRecord, setupOf } from '../../store/registry/network';
import { planFor, Replanner } from './replanner';
import { AreaState } from './area-state';
import { AreaClock } from './clock';
import type { OwnerContext } from './context';
import type { DemoDemand } from './demo';

export interface OpenArea {
  state: AreaState;
  clock: AreaClock;
  demo?: DemoDemand;
  /** Whether it comes from the store, and is not new. */
  isRestored: boolean;
}

/** Runs the demo's past, so that its charts open with something to show. */
async function rehearse(
  demo: DemoDemand,
  record: AreaRecord,
  state: AreaState,
  context: OwnerContext,
): Promise<void> {
  const replanner = new Replanner(record, state, context);
  while (state.area.now < demo.pastSeconds) {
    const at = Math.min(demo.pastSeconds, replanner.nextDueAt);
    demo.runUntil(at, (change) => state.apply(change), Infinity);
    state.history.advance(at);
    await replanner.routine((plan, catalogRevision) =>
      state.apply({ op: 'adopt', at, plan, catalogRevision }),
    );
  }
}

/** Runs the time for which the area had no owner, and tells the listeners who may have missed events. */
function catchUp(
  { key }: AreaRecord,
  state: AreaState,
  clock: AreaClock,
  { events }: OwnerContext,
): void {
  const unheard = new Set<EventType>();
  state.onBurst = () => unheard.add('burst');
  state.onDrop = () => unheard.add('drop');
  state.history.advance(clock.now());
  // An owner that left in good order leaves no journal. Any other may have stored what it never told.
  const types = state.changesSinceSnapshot > 0 ? undefined : [...unheard];
  if (types?.length !== 0)
    events.publishGap({ reason: 'an area was opened again', area: key, types });
}

/** Restores an area, or else makes, plans and stores it. */
export async function openArea(
  record: AreaRecord,
  lease: Lease,
  context: OwnerContext,
): Promise<OpenArea> {
  const { backend, registry, config, time } = context;
  const { speed } = config;
  // Only a demo should pay for loading the load generator's library.
  const Demo = config.demo ? (await import('./demo')).DemoDemand : undefined;
  const stored = await AreaState.load(backend.store, record.key, speed, context.holdLeases).catch(
    (error: Error) => {
      if (error instanceof StoreError || error instanceof FencedError || isInputError(error))
        throw error;
      throw new Error(`the area's stored data is damaged (${error.message})`, { cause: error });
    },
  );
  if (stored) {
    await backend.store.confirm(lease);
    const { state } = stored;
    await context.holdLeases(state.area.viewerCount);
    const clock = new AreaClock(stored.clock, speed, time);
    catchUp(record, state, clock, context);
    return { state, clock, demo: Demo && new Demo(record, state.area, context), isRestored: true };
  }

  const { catalogRevision } = registry;
  const setup = setupOf(record, registry, [...registry.catalog.values()]);
  const state = AreaState.create(setup, catalogRevision, speed);
  const plan = await planFor(state.area, context);
  state.apply({ op: 'adopt', at: 0, plan, catalogRevision });
  const demo = Demo && new Demo(record, state.area, context);
  if (demo) await rehearse(demo, record, state, context);
  const clock = new AreaClock({ at: state.area.now, wallMs: time.wallMs(), speed }, speed, time);
  await backend.store.writeSnapshot(lease, 0, state.snapshotParts(clock.mark()));
  return { state, clock, demo, isRestored: false };
}
