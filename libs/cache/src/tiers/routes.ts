import type { Stream } from '@cellcast/video';
import { ORIGIN } from '../parts/edge-caches';
import { pathBetween, pathToOrigin } from '../topology/paths';
import { originFinder, type TierSetup } from '../topology/setup';

/** Stands for the origin where a cache is expected. */
export const NO_CACHE = -1;

/** A place where a request can be served, as one leaf's viewers see it. */
export interface Source {
  /** Counts the sources that one `Routes` has made, so that meters can index by it. */
  id: number;
  leaf: number;
  cache: number;
  origin: number;
  level: number;
  hops: number;
  price: number;
  /** There and back, from the viewer. */
  roundTripSeconds: number;
  /** The caches from the leaf to here, those out of service included. */
  path: number[];
}

/** The sources on the way from a leaf: each cache in service, and last an origin or a cache. */
export type Route = Source[];

/** Works out routes as they are first needed, and remembers them until a cache fails or comes back. */
export class Routes {
  /** Every source made so far, by id. */
  readonly sources: Source[] = [];
  private readonly known = new Map<string, Source>();
  private readonly findOrigin: (video: string) => number;
  private readonly origins: (number | undefined)[] = [];
  readonly originCount: number;
  private toOrigins: (Route | undefined)[] = [];
  private readonly toCaches = new Map<number, Route>();

  constructor(
    private readonly setup: TierSetup,
    private readonly inService: (cache: number) => boolean,
  ) {
    this.findOrigin = originFinder(setup);
    this.originCount = setup.origins.length;
    this.forget();
  }

  forget(): void {
    const count = this.setup.caches.length * this.originCount;
    this.toOrigins = new Array<Route | undefined>(count).fill(undefined);
    this.toCaches.clear();
  }

  originOf(stream: Stream): number {
    if (this.originCount === 1) return 0;
    return (this.origins[stream.index] ??= this.findOrigin(stream.video));
  }

  toOrigin(leaf: number, origin: number): Route {
    return (this.toOrigins[leaf * this.originCount + origin] ??= this.newRoute(leaf, origin));
  }

  /** The route to a cache in service, which may lie off the way to any origin. */
  toCache(leaf: number, cache: number): Route {
    const key = leaf * this.setup.caches.length + cache;
    let route = this.toCaches.get(key);
    if (!route) this.toCaches.set(key, (route = this.along(pathBetween(this.setup, leaf, cache))));
    return route;
  }

  private newRoute(leaf: number, origin: number): Route {
    const path = pathToOrigin(this.setup, leaf, origin);
    return [...this.along(path), this.source(path, origin)];
  }

  private along(path: number[]): Route {
    return path.flatMap((cache, i) =>
      this.inService(cache) ? [this.source(path.slice(0, i + 1))] : [],
    );
  }

  private source(path: number[], origin?: number): Source {
    const { caches, origins, originPrice } = this.setup;
    const cache = origin === undefined ? path[path.length - 1] : NO_CACHE;
    const key = `${path[0]} ${cache} ${origin}`;
    let source = this.known.get(key);
    if (source) return source;
    let delay = origin === undefined ? 0 : origins[origin].delaySeconds;
    path.forEach((node, i) => {
      // A link has the delay of its upper end.
      delay += caches[caches[node].parent === path[i - 1] ? path[i - 1] : node].delaySeconds;
    });
    source = {
      id: this.sources.length,
      leaf: path[0],
      cache,
      origin: origin ?? 0,
      level: cache === NO_CACHE ? ORIGIN : caches[cache].level,
      hops: path.length + (cache === NO_CACHE ? 1 : 0),
      price: cache === NO_CACHE ? originPrice : caches[cache].price,
      roundTripSeconds: 2 * delay,
      path,
    };
    this.known.set(key, source);
    this.sources.push(source);
    return source;
  }
}
