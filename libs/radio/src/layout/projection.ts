import type { GeoPosition, Position } from './sites';

// WGS 84.
const EQUATOR_RADIUS = 6_378_137;
const ECCENTRICITY_SQUARED = 0.00669437999014;
const RADIANS = Math.PI / 180;

function metresPerDegree(lat: number): Position {
  const flattening = 1 - ECCENTRICITY_SQUARED * Math.sin(lat * RADIANS) ** 2;
  const across = (RADIANS * EQUATOR_RADIUS) / Math.sqrt(flattening);
  return {
    x: across * Math.cos(lat * RADIANS),
    y: (across * (1 - ECCENTRICITY_SQUARED)) / flattening,
  };
}

/** Into −180° to 180°. */
export function shortestTurn(degrees: number): number {
  return degrees - 360 * Math.round(degrees / 360);
}

/** A flat map around `centre`, which is good for the size of an MBSFN area. */
export function project({ lat, lon }: GeoPosition, centre: GeoPosition): Position {
  const scale = metresPerDegree(centre.lat);
  return { x: shortestTurn(lon - centre.lon) * scale.x, y: (lat - centre.lat) * scale.y };
}

export function unproject({ x, y }: Position, centre: GeoPosition): GeoPosition {
  const scale = metresPerDegree(centre.lat);
  return { lat: centre.lat + y / scale.y, lon: shortestTurn(centre.lon + x / scale.x) };
}
