import { Global, Module } from '@nestjs/common';
import { WorkerService } from './worker.service';

/** Absent under `--role api`, so other modules do not import it, and inject its service as optional. */
@Global()
@Module({ providers: [WorkerService], exports: [WorkerService] })
export class WorkerModule {}
