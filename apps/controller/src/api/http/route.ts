import {
  applyDecorators,
  createParamDecorator,
  type ExecutionContext,
  HttpCode,
  RequestMapping,
  RequestMethod,
  SetMetadata,
} from '@nestjs/common';
import { requestOf } from './execution-context';
import { InputPipe } from './input.pipe';
import type {
  HttpMethod,
  OperationOptions,
  RouteDeclaration,
  RouteHandler,
  RouteName,
} from './operation';

const DECLARATION = Symbol('RouteDeclaration');

const RequestThrough = createParamDecorator((_: unknown, context: ExecutionContext) =>
  requestOf(context),
);

export function declarationOf(handler: object): RouteDeclaration | undefined {
  return Reflect.getMetadata(DECLARATION, handler);
}

function Declare(route: RouteName, options: Pick<RouteDeclaration, 'permission'>): MethodDecorator {
  const [method, path] = route.split(' ') as [HttpMethod, string];
  // A last `{path}` may hold slashes.
  const pattern = path.replace(/\{path\}$/, '*').replace(/\{(\w+)\}/g, ':$1');
  return applyDecorators(
    RequestMapping({ method: RequestMethod[method], path: pattern }),
    SetMetadata(DECLARATION, { ...options, route, method, path, pattern }),
  );
}

/**
 * Makes a method a route of the API. The guard, the pipe and the OpenAPI document all read this one
 * declaration, and the compiler checks the method's argument and result against it.
 */
export function Route<Name extends RouteName, Options extends OperationOptions>(
  route: Name,
  options: Options,
): <Method extends RouteHandler<Name, Options>>(
  target: object,
  key: string,
  descriptor: TypedPropertyDescriptor<Method>,
) => void {
  return (target, key, descriptor) => {
    const [status] = Object.keys(options.answers).map(Number);
    applyDecorators(Declare(route, options), HttpCode(status))(target, key, descriptor);
    RequestThrough(new InputPipe(options))(target, key, 0);
  };
}

/** Makes a method a page: open to all, and left out of the API's description. */
export function PublicPage(path: string): MethodDecorator {
  return Declare(`GET ${path}` as RouteName, { permission: 'public' });
}
