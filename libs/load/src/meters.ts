import { BITS_PER_BYTE, BITS_PER_MEGABIT, InputError, sumOf } from '@cellcast/kit';
import type { AreaStatusDocument, InfoDocument, StatusDocument } from '@cellcast/wire';
import type { Connections, HttpAnswer } from './connections';
import { documentOf } from './protocol';
import type { DeliveryCost } from './result';

/** The controller gave no usable answer before the run, so nothing was sent. */
export class UnreachableError extends Error {
  override readonly name = 'UnreachableError';
}

/** Each area's totals at one instant, by its id. */
export type MeterReadings = Map<string, AreaStatusDocument>;

function ask(probe: Connections, path: string): Promise<HttpAnswer | string> {
  return new Promise((resolve) => probe.send({ method: 'GET', path }, resolve));
}

/** How much faster than the wall the controller's clock runs. */
export async function readSpeed(probe: Connections, url: URL): Promise<number> {
  const outcome = await ask(probe, '/v1/info');
  if (typeof outcome === 'string') {
    throw new UnreachableError(
      `no answer from ${url.origin} (${outcome}); start \`cellcast serve\`, or check the address`,
    );
  }
  if (outcome.status === 401) {
    const basic =
      url.username || url.password ? "; the URL's user and password open only a gateway" : '';
    throw new InputError(
      `${url.origin} wants a token that it knows; put its operator token in CELLCAST_TOKEN${basic}`,
    );
  }
  // A gateway may pass on only the request routes.
  const { speed } = documentOf<InfoDocument>(outcome);
  return typeof speed === 'number' && speed > 0 ? speed : 1;
}

/** Empty where the token may not read them, or an area has no owner. */
export async function readMeters(probe: Connections): Promise<MeterReadings> {
  const outcome = await ask(probe, '/v1/status');
  if (typeof outcome === 'string') return new Map();
  const { areas, unavailable } = documentOf<StatusDocument>(outcome);
  const isWhole = Array.isArray(areas) && !unavailable?.length;
  return new Map(isWhole ? areas.map((area) => [area.id, area]) : []);
}

/** Null unless both readings cover the same areas, since a partial sum would look like a saving. */
export function deliveryBetween(before: MeterReadings, after: MeterReadings): DeliveryCost | null {
  const pairs = [...after].map(([id, last]) => ({
    first: before.get(id) as AreaStatusDocument,
    last,
  }));
  const usable = pairs.every(({ first, last }) => first && last.at > first.at);
  if (!usable || pairs.length === 0 || before.size !== after.size) return null;

  const perSecond = (total: (status: AreaStatusDocument) => number): number =>
    sumOf(pairs, ({ first, last }) => (total(last) - total(first)) / (last.at - first.at));
  const megabits = (
    { unicast, multicast }: AreaStatusDocument['bytes']['origin'],
    more = 0,
  ): number => ((unicast + multicast + more) * BITS_PER_BYTE) / BITS_PER_MEGABIT;
  return {
    seconds: sumOf(pairs, ({ first, last }) => last.at - first.at) / pairs.length,
    cost: perSecond((status) => status.costSeconds),
    unicastCost: perSecond((status) => status.unicastCostSeconds),
    originMbps: perSecond((status) => megabits(status.bytes.origin, status.refillBytes)),
    cacheMbps: perSecond((status) => megabits(status.bytes.cache)),
  };
}
