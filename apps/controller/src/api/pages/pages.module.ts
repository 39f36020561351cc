import { Controller, type DynamicModule, Module, type Type } from '@nestjs/common';
import type { Asset } from '../../../../dashboard/src';
import { HttpModule } from '../http/http.module';
import type { RawContent } from '../http/results';
import { PublicPage } from '../http/route';
import { OpenApiController } from './openapi.controller';
import { pageContent } from './page';
import { pageFiles } from './page-files';

function controllerFor({ path, contentType, body }: Asset): Type {
  let content: RawContent | undefined;
  @Controller()
  class FileController {
    @PublicPage(path)
    file(): RawContent {
      return (content ??= pageContent(contentType, body));
    }
  }
  return FileController;
}

/** Serves the dashboard and the API's description, all from memory. */
@Module({ imports: [HttpModule], controllers: [OpenApiController] })
export class PagesModule {
  /** The dashboard lists its own files, so their routes are made when they are read. */
  static withFiles(): DynamicModule {
    return { module: PagesModule, controllers: pageFiles().map(controllerFor) };
  }
}
