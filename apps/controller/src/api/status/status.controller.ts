import { Controller } from '@nestjs/common';
import { info, type InfoDocument, status, type StatusDocument } from '@cellcast/wire';
import type { Spliced } from '../http/results';
import { Route } from '../http/route';
import { StatusService } from './status.service';

@Controller()
export class StatusController {
  constructor(private readonly service: StatusService) {}

  @Route('GET /v1/info', {
    id: 'getInfo',
    summary: 'What kind of controller this is',
    permission: 'request-or-read',
    answers: { 200: info },
  })
  info(): InfoDocument {
    return this.service.info();
  }

  @Route('GET /v1/status', {
    id: 'getStatus',
    summary: "Each area's cost against plain unicast, its plan and the bound",
    permission: 'read',
    answers: { 200: status },
  })
  status(): Promise<Spliced<StatusDocument>> {
    return this.service.status();
  }
}
