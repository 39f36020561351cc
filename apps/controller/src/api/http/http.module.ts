import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, DiscoveryModule } from '@nestjs/core';
import { LifecycleModule } from '../lifecycle/lifecycle.module';
import { AccessGuard } from './access.guard';
import { DrainGuard } from './drain.guard';
import { JsonBodyGuard } from './json-body.guard';
import { PreconditionGuard } from './precondition.guard';
import { ProblemFilter } from './problem.filter';
import { RouteTable } from './route-table';
import { UnroutedRequests } from './unrouted-requests';

/** In the order of their refusals. */
const GUARDS = [AccessGuard, JsonBodyGuard, DrainGuard, PreconditionGuard];

/** What every request passes through, whichever module has its route. */
@Module({
  imports: [DiscoveryModule, LifecycleModule],
  providers: [
    ...GUARDS,
    ...GUARDS.map((guard) => ({ provide: APP_GUARD, useExisting: guard })),
    { provide: APP_FILTER, useClass: ProblemFilter },
    RouteTable,
    UnroutedRequests,
  ],
  exports: [RouteTable],
})
export class HttpModule {}
