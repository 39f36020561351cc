import { Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module';
import { AreaOwnersService } from './area-owners.service';
import { AreasController } from './areas.controller';
import { AreasService } from './areas.service';
import { FaultsController } from './faults.controller';
import { PlansController } from './plans.controller';
import { ReadingsController } from './readings.controller';

@Module({
  imports: [EventsModule],
  controllers: [AreasController, PlansController, ReadingsController, FaultsController],
  providers: [AreasService, AreaOwnersService],
})
export class AreasModule {}
