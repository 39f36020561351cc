import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { requestOf } from './execution-context';
import { conditional } from './headers';
import { isOperation } from './operation';
import { checkPreconditions, preconditionsOf } from './preconditions';
import { declarationOf } from './route';

/** Keeps a conditional change from going ahead on a route that has no ETag to compare. */
@Injectable()
export class PreconditionGuard implements CanActivate {
  canActivate(context: ExecutionContext): true {
    const given = preconditionsOf(requestOf(context).headers);
    const route = given && declarationOf(context.getHandler());
    // A GET's preconditions are checked against its answer.
    if (!given || !route || route.method === 'GET') return true;
    const checksItself = isOperation(route) && route.headers?.ifMatch === conditional.ifMatch;
    if (!checksItself) checkPreconditions(given, {});
    return true;
  }
}
