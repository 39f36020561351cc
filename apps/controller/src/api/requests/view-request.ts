import type { ViewRequest, Whereabouts } from '@cellcast/area';
import { newRequestId } from '../../core/request-ids';
import type { AreaRecord } from '../../store/registry/network';
import type { NetworkRegistry } from '../../store/registry/registry';
import type { MoveBody, ViewBody } from './requests.inputs';

function isGiven<T>(value: T | null | undefined): value is T {
  return value !== undefined && value !== null;
}

function textOf(id: ViewBody['area']): string | undefined {
  return isGiven(id) ? String(id) : undefined;
}

export function areaOf(
  registry: NetworkRegistry,
  { area, cell }: ViewBody,
): AreaRecord | undefined {
  return registry.areaFor(textOf(area), textOf(cell));
}

/** Most requests have none of these, and even an undefined field slows JSON.stringify. */
export function withWhereabouts<Target extends Whereabouts>(
  target: Target,
  { cell, sinrDb, x, y, lat, lon }: MoveBody,
): Target {
  if (isGiven(cell)) target.cell = String(cell);
  if (isGiven(sinrDb)) target.sinrDb = sinrDb;
  if (isGiven(x) && isGiven(y)) target.place = { x, y };
  if (isGiven(lat) && isGiven(lon)) target.place = { lat, lon };
  return target;
}

export function viewRequestOf(body: ViewBody, areaKey: string): ViewRequest {
  const { video, quality, from } = body;
  const request: ViewRequest = { id: newRequestId(areaKey), video: String(video) };
  if (isGiven(quality)) request.quality = quality;
  if (isGiven(from)) request.from = from;
  return withWhereabouts(request, body);
}
