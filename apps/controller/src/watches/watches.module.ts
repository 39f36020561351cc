import { Global, Module } from '@nestjs/common';
import { WatchesController } from './watches.controller';
import { WatchesService } from './watches.service';

/** Absent under `--role worker`, so the lifecycle injects its service as optional. */
@Global()
@Module({
  controllers: [WatchesController],
  providers: [WatchesService],
  exports: [WatchesService],
})
export class WatchesModule {}
