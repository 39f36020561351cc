import { type DynamicModule, Module } from '@nestjs/common';
import { API_MODULES } from './api/api-modules';
import type { Config } from './core/config';
import { CoreModule } from './core/core.module';
import type { TimeSource } from './core/time';
import { HttpModule } from './api/http/http.module';
import { LifecycleModule } from './api/lifecycle/lifecycle.module';
import { MonitoringModule } from './api/monitoring/monitoring.module';
import type { StoredNetwork } from './store/registry/network';
import { PagesModule } from './api/pages/pages.module';
import { ThreadsModule } from './worker/threads.module';
import { StoreModule } from './store/store.module';
import { WorkerModule } from './worker/worker.module';

/** The modules that a process has in its role. */
@Module({})
export class AppModule {
  static forRoot(config: Config, first: StoredNetwork, time: TimeSource): DynamicModule {
    return {
      module: AppModule,
      imports: [
        CoreModule.forRoot(config, time),
        StoreModule.forRoot(first),
        ThreadsModule,
        LifecycleModule,
        HttpModule,
        ...(config.role === 'api' ? [] : [WorkerModule]),
        ...(config.role === 'worker' ? [] : [...API_MODULES, PagesModule.withFiles()]),
        MonitoringModule,
      ],
    };
  }
}
