import { type DynamicModule, Module } from '@nestjs/common';
import { EventHub } from './bus/event-hub';
import type { StoredNetwork } from './registry/network';
import { CommandService } from './command.service';
import { RegistryService } from './registry.service';
import { FIRST_NETWORK, StoreConnector } from './store-connector';

/** The connection to the store, and through it the registry, the areas' queues and the events. */
@Module({})
export class StoreModule {
  static forRoot(first: StoredNetwork): DynamicModule {
    return {
      module: StoreModule,
      global: true,
      providers: [
        { provide: FIRST_NETWORK, useValue: first },
        EventHub,
        StoreConnector,
        RegistryService,
        CommandService,
      ],
      exports: [FIRST_NETWORK, EventHub, StoreConnector, RegistryService, CommandService],
    };
  }
}
