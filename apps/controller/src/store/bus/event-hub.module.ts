import { Module } from '@nestjs/common';
import { EventHub } from './event-hub';

@Module({ providers: [EventHub], exports: [EventHub] })
export class EventHubModule {}
