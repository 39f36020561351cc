export interface PageRequest {
  limit: number;
  cursor: number;
}

export interface Page<T> {
  items: T[];
  total: number;
  next: string | null;
}

/** A cursor is the least position wanted, so a list with lasting positions skips nothing as it changes. */
export function pageOf<T>(
  all: readonly T[],
  { limit, cursor }: PageRequest,
  positionOf: (item: T, index: number) => number = (_, index) => index,
): Page<T> {
  const found = all.findIndex((item, index) => positionOf(item, index) >= cursor);
  const start = found < 0 ? all.length : found;
  const end = start + limit;
  const next = end < all.length ? String(positionOf(all[end], end)) : null;
  return { items: all.slice(start, end), total: all.length, next };
}
