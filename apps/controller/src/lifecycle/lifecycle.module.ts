import { Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module';
import { PlanningModule } from '../planning/planning.module';
import { Lifecycle } from './lifecycle';
import { HttpPort } from './port';
import { Readiness } from './readiness';

@Module({
  imports: [EventsModule, PlanningModule],
  providers: [Readiness, Lifecycle, HttpPort],
  exports: [Readiness, HttpPort, Lifecycle],
})
export class LifecycleModule {}
