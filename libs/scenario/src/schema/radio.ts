import { z } from 'zod';
import { layoutSchema, radioSchema } from '@cellcast/radio';
import { metres, name } from '@cellcast/units';
import { column, tableFormatSchema } from './tables';

const columns = z.strictObject({
  site: column('The id of the site'),
  cell: column('The id of the cell or sector'),
  lat: column('Latitude, in degrees'),
  lon: column('Longitude, in degrees'),
  x: column('Easting, in metres'),
  y: column('Northing, in metres'),
  azimuth: column('Degrees clockwise from north'),
  height: column('Of the antenna above the ground'),
  tilt: column('Degrees below the horizon'),
  mechanicalTilt: column('Added to the electrical tilt, where there is no tilt column'),
  electricalTilt: column('Added to the mechanical tilt'),
  power: column('Of the cell, in dBm or W'),
  radio: column('The technology; only LTE rows are read'),
  operator: column("The operator's name"),
  band: column('The band or frequency; one is read'),
  active: column('Rows that say no are left out'),
  mcc: column("The operator's country code"),
  net: column("The operator's network code"),
});

const siteFileKeys = {
  operator: name
    .optional()
    .describe("Whose sites to take from a file of several operators': a name, or MCC/MNC"),
  band: name
    .optional()
    .describe('Which band to take from a file of several; that of most rows if absent'),
  centre: name.optional().describe('The id of the centre site of a file; the middle one if absent'),
  radius: metres
    .optional()
    .describe("A file's sites within this distance of the centre site are the area; all if absent"),
  columns: columns
    .optional()
    .describe('Header or place of each column of the file of sites; false ignores one'),
  format: tableFormatSchema.optional().describe('How that file is written; detected if absent'),
};

export const SITE_FILE_KEYS = Object.keys(siteFileKeys) as (keyof typeof siteFileKeys)[];

export const layoutSectionSchema = layoutSchema.extend(siteFileKeys);
export type LayoutSection = z.output<typeof layoutSectionSchema>;

/** The carrier's own settings, and those for reading a file of sites. */
export const radioSectionSchema = radioSchema.extend({
  layout: layoutSectionSchema.optional().describe(radioSchema.shape.layout.description as string),
});
