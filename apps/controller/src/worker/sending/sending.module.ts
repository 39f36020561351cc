import { Global, Module } from '@nestjs/common';
import { SendingService } from './sending.service';

@Global()
@Module({ providers: [SendingService], exports: [SendingService] })
export class SendingModule {}
