import { checkDocument, type Locate } from './documents/check';
import { type Scenario, scenarioSchema } from './schema/scenario';

/** Checks a scenario that is already data, and leaves its paths as they are. Throws an InputError. */
export function parseScenario(document: unknown, locate?: Locate): Scenario {
  return checkDocument(scenarioSchema, document, locate);
}
