import { Global, Module } from '@nestjs/common';
import { PlanMaker } from '../../store/plan-maker';
import { PlanPool } from './plan-pool';

@Global()
@Module({
  providers: [PlanPool, { provide: PlanMaker, useExisting: PlanPool }],
  exports: [PlanPool, PlanMaker],
})
export class PlanningModule {}
