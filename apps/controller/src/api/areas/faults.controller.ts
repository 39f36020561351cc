import { Controller } from '@nestjs/common';
import { fault, faults } from '@cellcast/wire';
import { keyed } from '../http/headers';
import type { WithBody, WithHeaders, WithParams, WithQuery } from '../http/input.pipe';
import { pageQuery } from '../http/inputs';
import { Route } from '../http/route';
import { AreaOwnersService, type OwnerAnswer } from './area-owners.service';
import { faultBody } from './areas.inputs';

type KeyedInput = WithParams<'id'> & WithHeaders<typeof keyed>;

@Controller()
export class FaultsController {
  constructor(private readonly owners: AreaOwnersService) {}

  @Route('GET /v1/areas/{id}/faults', {
    id: 'listFaults',
    summary: 'The faults in force',
    permission: 'read',
    query: pageQuery,
    answers: { 200: faults },
  })
  list({ params, query }: WithParams<'id'> & WithQuery<typeof pageQuery>): OwnerAnswer<'faults'> {
    return this.owners.send(params.id, { op: 'faults', page: query });
  }

  @Route('POST /v1/areas/{id}/faults', {
    id: 'addFault',
    summary: 'Lose a cache, take a cell down, or cut the cap',
    permission: 'operator',
    body: faultBody,
    headers: keyed,
    answers: { 201: fault },
  })
  inject({ params, body, headers }: KeyedInput & WithBody<typeof faultBody>): OwnerAnswer<'fault'> {
    return this.owners.send(params.id, { op: 'fault', fault: body, once: headers.key?.for(body) });
  }

  @Route('DELETE /v1/areas/{id}/faults/{faultId}', {
    id: 'mendFault',
    summary: 'Clear a fault',
    permission: 'operator',
    headers: keyed,
    answers: { 204: null },
  })
  clear({ params, headers }: KeyedInput & WithParams<'faultId'>): OwnerAnswer<'mend'> {
    return this.owners.clearFault(params.id, params.faultId, headers.key);
  }
}
