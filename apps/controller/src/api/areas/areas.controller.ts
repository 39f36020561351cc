import { Controller, UseGuards } from '@nestjs/common';
import { area, type AreaDocument, areaStatus, page } from '@cellcast/wire';
import type { Page } from '../../core/paging';
import type { WithBody, WithParams, WithQuery } from '../http/input.pipe';
import { pageQuery } from '../http/inputs';
import { Route } from '../http/route';
import { AreaOwnersService, type OwnerAnswer } from './area-owners.service';
import { areaBody, settingsBody } from './areas.inputs';
import { AreasService } from './areas.service';
import { StoreGuard } from './store.guard';

@Controller()
export class AreasController {
  constructor(
    private readonly areas: AreasService,
    private readonly owners: AreaOwnersService,
  ) {}

  @Route('GET /v1/areas', {
    id: 'listAreas',
    summary: 'The MBSFN areas',
    permission: 'request-or-read',
    query: pageQuery,
    answers: { 200: page(area) },
  })
  @UseGuards(StoreGuard)
  list({ query }: WithQuery<typeof pageQuery>): Promise<Page<AreaDocument>> {
    return this.areas.list(query);
  }

  @Route('POST /v1/areas', {
    id: 'addArea',
    summary: "Add an area with the scenario's settings",
    permission: 'operator',
    body: areaBody,
    answers: { 201: area },
  })
  @UseGuards(StoreGuard)
  add({ body }: WithBody<typeof areaBody>): Promise<AreaDocument> {
    return this.areas.add(body);
  }

  @Route('GET /v1/areas/{id}', {
    id: 'getArea',
    summary: 'Its settings and meters; "default" is the first area',
    permission: 'read',
    answers: { 200: areaStatus },
  })
  get({ params }: WithParams<'id'>): OwnerAnswer<'status'> {
    return this.owners.send(params.id, { op: 'status' });
  }

  @Route('PATCH /v1/areas/{id}', {
    id: 'changeArea',
    summary: 'Change its settings and replan',
    permission: 'operator',
    body: settingsBody,
    answers: { 200: areaStatus },
  })
  change({
    params,
    body,
  }: WithParams<'id'> & WithBody<typeof settingsBody>): OwnerAnswer<'status'> {
    return this.owners.changeSettings(params.id, body);
  }

  @Route('DELETE /v1/areas/{id}', {
    id: 'removeArea',
    summary: 'Remove an area with its viewers',
    permission: 'operator',
    answers: { 204: null },
  })
  remove({ params }: WithParams<'id'>): Promise<void> {
    return this.areas.remove(params.id);
  }
}
