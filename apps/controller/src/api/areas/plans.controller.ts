import { Controller } from '@nestjs/common';
import { plan, preview } from '@cellcast/wire';
import type { WithBody, WithParams, WithQuery } from '../http/input.pipe';
import { longPageQuery } from '../http/inputs';
import { Route } from '../http/route';
import { AreaOwnersService, type OwnerAnswer } from './area-owners.service';
import { settingsBody } from './areas.inputs';

type SettingsInput = WithParams<'id'> & WithBody<typeof settingsBody>;

@Controller()
export class PlansController {
  constructor(private readonly owners: AreaOwnersService) {}

  @Route('GET /v1/areas/{id}/plan', {
    id: 'getPlan',
    summary: 'The plan in force',
    permission: 'read',
    query: longPageQuery,
    answers: { 200: plan },
  })
  get({ params, query }: WithParams<'id'> & WithQuery<typeof longPageQuery>): OwnerAnswer<'plan'> {
    return this.owners.send(params.id, { op: 'plan', page: query });
  }

  @Route('POST /v1/areas/{id}/plan', {
    id: 'replan',
    summary: 'Make a plan, with other settings if given, and put it in force',
    permission: 'operator',
    body: settingsBody,
    answers: { 200: plan },
  })
  replan({ params, body }: SettingsInput): OwnerAnswer<'replan'> {
    return this.owners.send(params.id, { op: 'replan', changes: body });
  }

  @Route('POST /v1/areas/{id}/plan/preview', {
    id: 'previewPlan',
    summary: 'What other settings would cost; changes nothing',
    permission: 'read',
    body: settingsBody,
    answers: { 200: preview },
  })
  preview({ params, body }: SettingsInput): OwnerAnswer<'preview'> {
    return this.owners.send(params.id, { op: 'preview', changes: body });
  }
}
