import { Global, Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module';
import { PlanningModule } from '../planning/planning.module';
import { WorkerService } from './worker.service';

/** Absent under `--role api`, so other modules do not import it, and inject its service as optional. */
@Global()
@Module({
  imports: [EventsModule, PlanningModule],
  providers: [WorkerService],
  exports: [WorkerService],
})
export class WorkerModule {}
