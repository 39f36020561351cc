import type { AreaSetup } from '@cellcast/area';
import { trialCost } from '@cellcast/emulator';
import { seal, type Sealed } from '@cellcast/kit';
import { loadInheritedPlugins } from '@cellcast/plugins';

loadInheritedPlugins();

/** Apart from `plan`, so that a start does not wait for the emulator to load. */
export function simulatedCost(setup: AreaSetup): Promise<Sealed<number>> {
  return seal(() => trialCost(setup));
}
