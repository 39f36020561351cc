import { Injectable, type OnModuleInit, type Type } from '@nestjs/common';
import { METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants';
import { DiscoveryService, MetadataScanner } from '@nestjs/core';
import { isOperation, type Operation, type RouteDeclaration } from './operation';
import { declarationOf } from './route';

/** Throws for a route that the guard or the API's description would not know. */
export function routesOf(controller: Type): RouteDeclaration[] {
  if (Reflect.getMetadata(PATH_METADATA, controller) !== '/') {
    throw new Error(`${controller.name} has a path prefix; give each @Route its whole path`);
  }
  return new MetadataScanner().getAllMethodNames(controller.prototype).flatMap((name) => {
    const handler = controller.prototype[name];
    if (!Reflect.hasMetadata(METHOD_METADATA, handler)) return [];
    const route = declarationOf(handler);
    if (route?.permission) return route;
    throw new Error(`${controller.name}.${name} declares no permission; give it one with @Route`);
  });
}

/** The routes of this process. It does not start if one of them declares no permission. */
@Injectable()
export class RouteTable implements OnModuleInit {
  private routes: RouteDeclaration[] = [];

  constructor(private readonly discovery: DiscoveryService) {}

  onModuleInit(): void {
    this.routes = this.discovery
      .getControllers()
      .flatMap(({ metatype }) => routesOf(metatype as Type));
  }

  get operations(): Operation[] {
    return this.routes.filter(isOperation);
  }

  find(method: string, pattern: string | undefined): RouteDeclaration | undefined {
    const declared = method === 'HEAD' ? 'GET' : method;
    return this.routes.find((route) => route.method === declared && route.pattern === pattern);
  }
}
