import type { DynamicModule, Type } from '@nestjs/common';
import { loadWorkload } from '@cellcast/demand';
import { makePlan } from '@cellcast/planner';
import { parseScenario } from '@cellcast/scenario';
import { AppModule } from '../../apps/controller/src/app.module';
import { createNestApp } from '../../apps/controller/src/application';
import { type Flags, readConfig } from '../../apps/controller/src/core/config';
import { CoreModule, PROCESS_NAME } from '../../apps/controller/src/core/core.module';
import { SYSTEM_TIME, type TimeSource } from '../../apps/controller/src/core/time';
import { HttpPort } from '../../apps/controller/src/api/lifecycle/port';
import { firstNetwork } from '../../apps/controller/src/store/registry/network';
import { PagesModule } from '../../apps/controller/src/api/pages/pages.module';
import { PlanPool } from '../../apps/controller/src/worker/planning/plan-pool';
import { Client } from '../../bench/support/servers';

const scenario = parseScenario({ catalog: { videos: 3 }, delivery: { channels: 6 } });

/**
 * The controller's Nest application from its source, not yet started, for tests that reach its
 * providers or add routes. It plans on this thread and has no dashboard, since both need a build.
 */
export async function nestApp(
  options: { flags?: Flags; env?: NodeJS.ProcessEnv; controllers?: Type[]; time?: TimeSource } = {},
) {
  const { flags, env = {}, controllers, time = SYSTEM_TIME } = options;
  jest.spyOn(PagesModule, 'withFiles').mockReturnValue({ module: PagesModule });
  const config = readConfig({ port: '0', logLevel: 'silent', ...flags }, env);
  const first = await firstNetwork(scenario, await loadWorkload(scenario));
  const root = AppModule.forRoot(config, first, time);
  // Under one name, each application takes up the leases of the one before.
  (root.imports as DynamicModule[])
    .find(({ module }) => module === CoreModule)
    ?.providers?.push({ provide: PROCESS_NAME, useValue: 'owner' });
  const app = await createNestApp({ ...root, controllers });
  app.get(PlanPool).plan = makePlan;
  const client = (headers?: Record<string, string>) =>
    new Client(app.get(HttpPort).address.url, headers);
  return { app, client };
}
