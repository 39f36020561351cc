import { Module } from '@nestjs/common';
import { AnnouncementService } from './announcement.service';
import { MediaController } from './media.controller';
import { MediaService } from './media.service';

@Module({ controllers: [MediaController], providers: [MediaService, AnnouncementService] })
export class MediaModule {}
