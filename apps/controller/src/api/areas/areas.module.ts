import { Module } from '@nestjs/common';
import { AreaOwnersService } from './area-owners.service';
import { AreasController } from './areas.controller';
import { AreasService } from './areas.service';
import { FaultsController } from './faults.controller';
import { PlansController } from './plans.controller';
import { ReadingsController } from './readings.controller';

@Module({
  controllers: [AreasController, PlansController, ReadingsController, FaultsController],
  providers: [AreasService, AreaOwnersService],
})
export class AreasModule {}
