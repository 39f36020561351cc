import type { LayoutSection } from '@cellcast/scenario';
import { DISTANCE, type Measure } from '@cellcast/units';
import type { Role } from '../tables/headers';
import { Table } from '../tables/table';

/** These only let a header name a unit; the cells are converted by their own rules. */
function spelledAs(units: RegExp, example: string): Measure {
  return { unitSize: (unit) => (units.test(unit) ? 1 : undefined), example, unitExamples: '' };
}
const ANGLE = spelledAs(/^(deg(rees?)?|dd|dec(imal)?|dms|wgs ?84)$/i, '120');
const POWER = spelledAs(/^(dbm|dbw|mw|w|watts?)$/i, '46dBm or 40W');

// OpenCelliD's columns that are not read have roles too, as its country files come with no header.
const OPENCELLID = [
  'radio',
  'mcc',
  'net',
  'area',
  'cell',
  'unit',
  'lon',
  'lat',
  'range',
  'samples',
  'changeable',
  'created',
  'updated',
  'averageSignal',
] as const;

const ROLES = {
  ...(Object.fromEntries(
    OPENCELLID.map((name): [string, Role] => [name, { headers: [] }]),
  ) as Record<(typeof OPENCELLID)[number], Role>),
  site: {
    headers: [
      'siteid sitecode siteno sitenumber siteref',
      'enodebid enbid enodeb enb stationid towerid mastid',
      'sitename enodebname station tower standort',
    ],
  },
  cell: { headers: ['cellid eci', 'sectorid', 'cellname sectorname sector transmitter'] },
  name: { headers: ['id'] },
  lat: { headers: ['latitude', 'sitelat sitelatitude breite breitengrad latitud'], measure: ANGLE },
  lon: {
    headers: ['longitude lng long', 'sitelon sitelong sitelongitude lange langengrad longitud'],
    measure: ANGLE,
  },
  x: { headers: ['easting east eastings', 'xcoord utmx utme posx rechtswert'], measure: DISTANCE },
  y: { headers: ['northing north northings', 'ycoord utmy utmn posy hochwert'], measure: DISTANCE },
  azimuth: {
    headers: ['azimut azi az antennaazimuth', 'bearing direction dir orientation'],
    measure: ANGLE,
  },
  height: {
    headers: ['antennaheight antheight', 'heightagl agl mastheight towerheight hohe hauteur'],
    measure: DISTANCE,
  },
  tilt: { headers: ['downtilt totaltilt antennatilt'], measure: ANGLE },
  mechanicalTilt: {
    headers: ['mechanicaltilt mechtilt mtilt mechanicaldowntilt mdt'],
    measure: ANGLE,
  },
  electricalTilt: {
    headers: [
      'electricaltilt electilt etilt electricaldowntilt additionalelectricaldowntilt edt ret',
    ],
    measure: ANGLE,
  },
  power: {
    headers: ['txpower transmitpower maxpower cellpower maxtxpower', 'eirp'],
    measure: POWER,
  },
  radio: { headers: ['technology tech rat radiotype'] },
  net: { headers: ['mnc'] },
  operator: { headers: ['operatorname mno licensee provider betreiber operateur exploitant'] },
  band: { headers: ['frequencyband freqband', 'frequency freq earfcn dlearfcn'] },
  active: { headers: ['isactive enabled inservice'] },
} satisfies Record<string, Role>;

export type SiteRole = keyof typeof ROLES;
export type SiteTable = Table<SiteRole>;

export function openSiteTable(
  file: string,
  { columns, format }: LayoutSection,
): Promise<SiteTable> {
  return Table.open<SiteRole>(file, {
    section: 'radio.layout',
    roles: ROLES,
    needs: [
      ['lat', 'y'],
      ['lon', 'x'],
    ],
    isFiltered: true,
    headerless: [...OPENCELLID],
    columns,
    format,
  });
}
