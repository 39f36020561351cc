import type { CatalogSettings } from '@cellcast/scenario';
import { BITRATE, COUNT, FREQUENCY } from '@cellcast/units';
import type { Role } from '../tables/headers';
import { Table } from '../tables/table';
import { VIDEO_ROLES } from './video-columns';

const ROLES = {
  ...VIDEO_ROLES,
  title: {
    headers: ['videotitle videoname assetname contentname contenttitle', 'name titel titre titulo'],
  },
  rate: {
    headers: [
      'requestrate reqrate arrivalrate lambda rps requests+ req+ views+ plays+ requests/s req/s',
    ],
    measure: FREQUENCY,
  },
  views: {
    headers: ['viewcount plays playcount requests requestcount hits', 'popularity weight'],
    measure: COUNT,
  },
  ladder: { headers: ['bitrates rungs bitrateladder'], measure: BITRATE },
  layers: { headers: ['svclayers layerbitrates'], measure: BITRATE },
  manifest: { headers: ['mpd manifestfile manifestpath'] },
} satisfies Record<string, Role>;

export type CatalogTable = Table<keyof typeof ROLES>;

export function openCatalogTable(
  file: string,
  { columns, units, format }: CatalogSettings,
): Promise<CatalogTable> {
  return Table.open<keyof typeof ROLES>(file, {
    section: 'catalog',
    roles: ROLES,
    needs: [['video']],
    headerless: ['video', 'length', 'bitrate'],
    columns,
    units: { ...units, ladder: units?.bitrate, layers: units?.bitrate },
    format,
  });
}
