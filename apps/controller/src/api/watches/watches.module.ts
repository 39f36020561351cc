import { Module } from '@nestjs/common';
import { LifecycleModule } from '../lifecycle/lifecycle.module';
import { WatchesController } from './watches.controller';
import { WatchesService } from './watches.service';

@Module({
  imports: [LifecycleModule],
  controllers: [WatchesController],
  providers: [WatchesService],
})
export class WatchesModule {}
