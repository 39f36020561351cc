import type { ViewRequest } from '@cellcast/area';
import { newRequestId } from '../core/request-ids';
import type { AreaRecord } from '../network/network';
import type { NetworkRegistry } from '../network/registry';
import type { ViewBody } from './requests.inputs';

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

export function viewRequestOf(
  { video, cell, quality, from, sinrDb, x, y, lat, lon }: ViewBody,
  areaKey: string,
): ViewRequest {
  const request: ViewRequest = { id: newRequestId(areaKey), video: String(video) };
  // Most requests have none of these, and even an undefined field slows JSON.stringify.
  if (isGiven(cell)) request.cell = String(cell);
  if (isGiven(quality)) request.quality = quality;
  if (isGiven(from)) request.from = from;
  if (isGiven(sinrDb)) request.sinrDb = sinrDb;
  if (isGiven(x) && isGiven(y)) request.place = { x, y };
  if (isGiven(lat) && isGiven(lon)) request.place = { lat, lon };
  return request;
}
