import type { Type } from '@nestjs/common';
import { MODULE_METADATA } from '@nestjs/common/constants';
import { isOperation, type Operation } from '../../apps/controller/src/api/http/operation';
import { routesOf } from '../../apps/controller/src/api/http/route-table';
import { MonitoringModule } from '../../apps/controller/src/api/monitoring/monitoring.module';
import { API_MODULES } from '../../apps/controller/src/api/api-modules';

/** What `/openapi.json` describes, for those who check answers against it without a Nest application. */
export const OPERATIONS: Operation[] = [...API_MODULES, MonitoringModule]
  .flatMap((module): Type[] => Reflect.getMetadata(MODULE_METADATA.CONTROLLERS, module))
  .flatMap(routesOf)
  .filter(isOperation);
