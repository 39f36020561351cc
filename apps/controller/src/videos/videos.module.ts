import { Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module';
import { VideosController } from './videos.controller';
import { VideosService } from './videos.service';

@Module({ imports: [EventsModule], controllers: [VideosController], providers: [VideosService] })
export class VideosModule {}
