import { Module } from '@nestjs/common';
import { LifecycleModule } from '../lifecycle/lifecycle.module';
import { MetricsService } from './metrics.service';
import { MonitoringController } from './monitoring.controller';

/** The probes and the metrics, which a process has in every role. */
@Module({
  imports: [LifecycleModule],
  controllers: [MonitoringController],
  providers: [MetricsService],
})
export class MonitoringModule {}
