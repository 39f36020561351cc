import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { requestOf } from './execution-context';
import { readJsonBody } from './json-body';

/** Reads the body. As a guard it can follow the access guard, so a stranger's body is never read. */
@Injectable()
export class JsonBodyGuard implements CanActivate {
  canActivate(context: ExecutionContext): true | Promise<true> {
    return readJsonBody(requestOf(context));
  }
}
