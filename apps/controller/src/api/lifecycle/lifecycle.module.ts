import { Module } from '@nestjs/common';
import { EventHubModule } from '../../store/bus/event-hub.module';
import { Lifecycle } from './lifecycle';
import { HttpPort } from './port';
import { Readiness } from './readiness';

@Module({
  imports: [EventHubModule],
  providers: [Readiness, Lifecycle, HttpPort],
  exports: [Readiness, HttpPort, Lifecycle],
})
export class LifecycleModule {}
