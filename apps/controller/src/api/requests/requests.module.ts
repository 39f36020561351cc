import { Module } from '@nestjs/common';
import { BatchService } from './batch.service';
import { RequestsController } from './requests.controller';
import { RequestsService } from './requests.service';

@Module({ controllers: [RequestsController], providers: [RequestsService, BatchService] })
export class RequestsModule {}
