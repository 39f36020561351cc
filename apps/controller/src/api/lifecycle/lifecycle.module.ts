import { Module } from '@nestjs/common';
import { Lifecycle } from './lifecycle';
import { HttpPort } from './port';
import { Readiness } from './readiness';

@Module({
  providers: [Readiness, Lifecycle, HttpPort],
  exports: [Readiness, HttpPort, Lifecycle],
})
export class LifecycleModule {}
