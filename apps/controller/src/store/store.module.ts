import { type DynamicModule, Module } from '@nestjs/common';
import { EventHubModule } from './bus/event-hub.module';
import type { StoredNetwork } from './registry/network';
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
      imports: [EventHubModule],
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
