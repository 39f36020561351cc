import { Global, Module } from '@nestjs/common';
import { PlanMaker } from '../store/plan-maker';
import { PlanPool } from './planning/plan-pool';
import { SendingService } from './sending/sending.service';

/** The work that has threads of its own: planning, and media. A process has it in every role. */
@Global()
@Module({
  providers: [PlanPool, { provide: PlanMaker, useExisting: PlanPool }, SendingService],
  exports: [PlanPool, PlanMaker, SendingService],
})
export class ThreadsModule {}
