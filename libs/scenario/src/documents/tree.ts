import { printable } from '@cellcast/kit';

export type KeyPath = readonly PropertyKey[];
export type Branch = Record<PropertyKey, unknown>;

export function isBranch(value: unknown): value is Branch {
  return typeof value === 'object' && value !== null;
}

export function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce(
    (node, key) => (isBranch(node) && Object.hasOwn(node, key) ? node[key] : undefined),
    root,
  );
}

/**
 * `root` with a value set, or removed if it is undefined. Each branch on the way is copied, since
 * YAML aliases share them; `owned` holds the copies, which later changes may reuse.
 */
export function withValue(
  root: unknown,
  path: KeyPath,
  value: unknown,
  owned = new Set<unknown>(),
): unknown {
  if (path.length === 0) return value;
  if (value === undefined && valueAt(root, path) === undefined) return root;
  const [key, ...rest] = path;
  const old = isBranch(root) ? root : typeof key === 'number' ? [] : {};
  const copy = owned.has(old) ? old : Array.isArray(old) ? [...old] : { ...old };
  owned.add(copy);
  const child = withValue(valueAt(copy, [key]), rest, value, owned);
  if (child !== undefined) {
    Object.defineProperty(copy, key, {
      value: child,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  } else if (Array.isArray(copy)) {
    copy.splice(Number(key), 1);
  } else {
    Reflect.deleteProperty(copy, key);
  }
  return copy;
}

export function dotted(path: KeyPath): string {
  return path.map((key) => printable(String(key))).join('.');
}
