import { Controller } from '@nestjs/common';
import type { RawContent } from '../http/results';
import { PublicPage } from '../http/route';
import { RouteTable } from '../http/route-table';
import { pageContent } from './page';

@Controller()
export class OpenApiController {
  private content?: Promise<RawContent>;

  constructor(private readonly routes: RouteTable) {}

  @PublicPage('/openapi.json')
  document(): Promise<RawContent> {
    return (this.content ??= this.describe());
  }

  /** Loaded and made at the first call, which most processes never get. */
  private async describe(): Promise<RawContent> {
    const { openApiDocument } = await import('./openapi-document');
    const text = JSON.stringify(openApiDocument(this.routes.operations));
    return pageContent('application/json; charset=utf-8', text);
  }
}
