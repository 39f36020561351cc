import { Module } from '@nestjs/common';
import { EventHubModule } from '../../store/bus/event-hub.module';
import { LifecycleModule } from '../lifecycle/lifecycle.module';
import { MetricsService } from './metrics.service';
import { MonitoringController } from './monitoring.controller';

/** The probes and the metrics, which a process has in every role. */
@Module({
  imports: [EventHubModule, LifecycleModule],
  controllers: [MonitoringController],
  providers: [MetricsService],
})
export class MonitoringModule {}
