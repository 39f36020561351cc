import { Module } from '@nestjs/common';
import { EventHubModule } from '../../store/bus/event-hub.module';
import { EventStreamController } from './event-stream.controller';
import { EventStreamService } from './event-stream.service';

@Module({
  imports: [EventHubModule],
  controllers: [EventStreamController],
  providers: [EventStreamService],
})
export class EventStreamModule {}
