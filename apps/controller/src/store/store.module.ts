import { type DynamicModule, Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module';
import type { StoredNetwork } from '../network/network';
import { PlanningModule } from '../planning/planning.module';
import { CommandService } from './command.service';
import { RegistryService } from './registry.service';
import { FIRST_NETWORK, StoreConnector } from './store-connector';

/** The connection to the store, and through it the registry and the areas' queues. */
@Module({})
export class StoreModule {
  static forRoot(first: StoredNetwork): DynamicModule {
    return {
      module: StoreModule,
      global: true,
      imports: [EventsModule, PlanningModule],
      providers: [
        { provide: FIRST_NETWORK, useValue: first },
        StoreConnector,
        RegistryService,
        CommandService,
      ],
      exports: [FIRST_NETWORK, StoreConnector, RegistryService, CommandService],
    };
  }
}
