import type { DynamicModule, INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { Workload } from '@cellcast/demand';
import type { Scenario } from '@cellcast/scenario';
import { AppModule } from './app.module';
import type { Config } from './core/config';
import { SYSTEM_TIME } from './core/time';
import { HttpAdapter } from './api/http/http-adapter';
import { HttpPort, type ListeningAddress } from './api/lifecycle/port';
import { firstNetwork } from './store/registry/network';

export function createNestApp(module: DynamicModule): Promise<INestApplication> {
  return NestFactory.create(module, new HttpAdapter(), {
    logger: false,
    bodyParser: false,
    abortOnError: false,
  });
}

/** One process of the controller. `Lifecycle` has the steps of its start and stop. */
export class ControllerApplication {
  private constructor(private readonly app: INestApplication) {}

  static async create(
    config: Config,
    scenario: Scenario,
    workload: Workload,
    time = SYSTEM_TIME,
    warn?: (warning: string) => void,
  ): Promise<ControllerApplication> {
    const first = await firstNetwork(scenario, workload, warn);
    return new ControllerApplication(await createNestApp(AppModule.forRoot(config, first, time)));
  }

  /** Listens at once, so that probes get an answer, and resolves when the areas are open. */
  async start(): Promise<ListeningAddress> {
    await this.app.init();
    return this.app.get(HttpPort).address;
  }

  /** Takes no new work, answers what it has taken, and stores each area whole. */
  stop(): Promise<void> {
    return this.app.close();
  }
}
