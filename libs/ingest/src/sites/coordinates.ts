import { counted, formatFixed, middleOf, quoted } from '@cellcast/kit';
import {
  distanceBetween,
  type GeoPosition,
  type Position,
  project,
  shortestTurn,
} from '@cellcast/radio';
import type { Row } from '../tables/row';
import { type CellReader, distanceReader, textReader } from './cells';
import type { SiteTable } from './columns';
import { degreesOf } from './degrees';

/** Where a row says that it is. In a geographic file, x is the longitude and y the latitude. */
export interface Located extends Position {
  line: number;
  site?: string;
}

/** No network lies further north or south, though swapped coordinates often do. */
const LAST_LATITUDES = { south: -79, north: 83 };
const FARTHEST_METRES = 200_000;
const SWAP = 'swap them back, or set radio.layout.columns.lat and .lon';

export function isGeographic(table: SiteTable): boolean {
  const chosen = (role: 'lat' | 'x'): boolean => table.peek(role)?.chosen ?? false;
  if (table.has('lat') && table.has('lon') && (chosen('lat') || !chosen('x'))) return true;
  if (table.has('x') && table.has('y')) return false;
  throw table.inputError(
    'it mixes degrees and metres; give lat and lon, or x and y, or name them under radio.layout.columns',
  );
}

export function geoOf({ x, y }: Position): GeoPosition {
  return { lat: y, lon: x };
}

function isOnEarth(lat: number, lon: number): boolean {
  return lat >= LAST_LATITUDES.south && lat <= LAST_LATITUDES.north && lon >= -180 && lon <= 180;
}

function placeOnEarth(table: SiteTable, row: Row, latText: string, lonText: string): Position {
  const [lat, lon] = [degreesOf(latText, 'NS'), degreesOf(lonText, 'EW')];
  if (isOnEarth(lat, lon) && (lat !== 0 || lon !== 0)) return { x: lon, y: lat };
  const given = `latitude ${quoted(latText)} and longitude ${quoted(lonText)}`;
  const problem =
    lat === 0 && lon === 0
      ? 'are in the ocean, so they stand for a missing position; correct the row, or take it out'
      : isOnEarth(degreesOf(lonText, 'NS'), degreesOf(latText, 'EW'))
        ? `seem to be swapped; ${SWAP}`
        : Math.abs(lat) > 1000 || Math.abs(lon) > 1000
          ? 'are impossible as degrees; if they are metres, name their columns x and y'
          : 'are impossible for a site; write degrees such as 37.78 and -122.41';
  throw table.inputError(`${given} ${problem}`, row);
}

export async function positionReader(table: SiteTable): Promise<CellReader<Position>> {
  if (isGeographic(table)) {
    const [latOf, lonOf] = [textReader(table, 'lat'), textReader(table, 'lon')];
    return (row) => {
      const [lat, lon] = [latOf(row), lonOf(row)];
      return lat === undefined || lon === undefined
        ? undefined
        : placeOnEarth(table, row, lat, lon);
    };
  }
  const xOf = await distanceReader(table, 'x', [-1e8, 1e8], 'a distance in metres');
  const yOf = await distanceReader(table, 'y', [-1e8, 1e8], 'a distance in metres');
  return (row) => {
    const [x, y] = [xOf(row), yOf(row)];
    return x === undefined || y === undefined ? undefined : { x, y };
  };
}

/** The median of each coordinate, which a few stray rows do not move. */
export function middlePosition(positions: readonly Position[], geographic: boolean): Position {
  const [first] = positions;
  const turn = geographic ? shortestTurn : (value: number) => value;
  return {
    x: turn(first.x + middleOf(positions.map(({ x }) => turn(x - first.x)))),
    y: middleOf(positions.map(({ y }) => y)),
  };
}

export function metresFrom(centre: Position, position: Position, geographic: boolean): Position {
  return geographic
    ? project(geoOf(position), geoOf(centre))
    : { x: position.x - centre.x, y: position.y - centre.y };
}

export function metresApart(centre: Position, position: Position, geographic: boolean): number {
  return distanceBetween(metresFrom(centre, position, geographic), { x: 0, y: 0 });
}

/** Refuses rows that cannot lie in one area with the others. `wholeFile` is false where a radius picks the area. */
export function checkSpread(table: SiteTable, rows: readonly Located[], wholeFile: boolean): void {
  const geographic = isGeographic(table);
  const middle = middlePosition(rows, geographic);
  const away = (position: Position): number => metresApart(middle, position, geographic);
  const far = rows.filter((row) => away(row) > FARTHEST_METRES);
  const swapped = geographic && far.find(({ x, y }) => away({ x: y, y: x }) < FARTHEST_METRES / 2);
  if (swapped) {
    throw table.inputError(
      `on line ${swapped.line}, latitude ${swapped.y} and longitude ${swapped.x} seem to be swapped, going by the other rows; swap them back`,
    );
  }
  if (wholeFile && far.length > 0) {
    throw table.inputError(
      `${counted(far.length, 'row')} cannot be in one area with the rest: line ${far[0].line} is ${formatFixed(away(far[0]) / 1000, 0)} km ` +
        'from their middle; correct it, or pick an area with radio.layout.centre and radio.layout.radius',
    );
  }
  const names = new Set(rows.map(({ site, x, y }) => site ?? `${x} ${y}`));
  const isOneSpot = rows.every((row) => away(row) < 20) && rows.some((row) => away(row) > 0);
  if (!geographic && names.size > 1 && isOneSpot) {
    const [x, y] = (['x', 'y'] as const).map((role) => quoted(table.peek(role)?.header ?? role));
    throw table.inputError(
      `as metres, ${x} and ${y} put all its sites within 20 m of one spot; for degrees, set ` +
        `radio.layout.columns.lon=${x} and radio.layout.columns.lat=${y}, and for kilometres, end their headers with "(km)"`,
    );
  }
}
