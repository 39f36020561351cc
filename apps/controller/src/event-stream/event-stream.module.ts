import { Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module';
import { EventStreamController } from './event-stream.controller';
import { EventStreamService } from './event-stream.service';

@Module({
  imports: [EventsModule],
  controllers: [EventStreamController],
  providers: [EventStreamService],
})
export class EventStreamModule {}
