import { Module } from '@nestjs/common';
import { PlanPool } from './plan-pool';

@Module({ providers: [PlanPool], exports: [PlanPool] })
export class PlanningModule {}
