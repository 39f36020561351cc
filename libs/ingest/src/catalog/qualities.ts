import { dirname } from 'node:path';
import { isInputError } from '@cellcast/kit';
import { rises } from '@cellcast/scenario';
import { LIMITS } from '@cellcast/units';
import type { Manifest } from '../manifests/manifest';
import { type ManifestTitle, readManifestTitle } from '../media/read-title';
import { resolvePath } from '../scenarios/paths';
import { ABSENT, type Amounts, openAmounts } from '../tables/amounts';
import type { Row } from '../tables/row';
import type { CatalogTable } from './columns';
import { isBitrate } from './video-columns';

/** Parts "300k|750k", "300k; 750k", "[300k, 750k]" or "300 kbps 750 kbps". */
function listItems(text: string): string[] {
  const list = text
    .replace(/^\[|\]$/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  const items = list.split(/[|;]/.test(list) ? /[|;]/ : /, |(?<=[a-z]),| (?=\d)/i);
  return (items.length > 1 ? items : list.split(','))
    .map((item) => item.trim())
    .filter((item) => item !== '');
}

/** Reads a title's own ladder, layers or manifest. */
export class TitleQualities {
  private readonly manifests = new Map<string, ManifestTitle>();

  static async open(table: CatalogTable, withMedia?: boolean): Promise<TitleQualities> {
    const ladder = await openAmounts(table, 'ladder', { needed: true });
    const layers = await openAmounts(table, 'layers', { needed: true });
    return new TitleQualities(table, { ladder, layers }, table.use('manifest')?.index, withMedia);
  }

  private constructor(
    private readonly table: CatalogTable,
    private readonly lists: Record<Manifest['coding'], Amounts | undefined>,
    private readonly manifestColumn: number | undefined,
    private readonly withMedia: boolean | undefined,
  ) {}

  read(row: Row): ManifestTitle | undefined {
    const given = [
      this.listed(row, 'ladder'),
      this.listed(row, 'layers'),
      this.manifest(row),
    ].filter((one) => one);
    if (given.length > 1)
      throw this.table.inputError('give only one of ladder, layers and manifest', row);
    return given[0];
  }

  private listed(row: Row, coding: Manifest['coding']): Manifest | undefined {
    const amounts = this.lists[coding];
    const bitrates = amounts
      ? listItems(row.text(amounts.index)).map((item) => amounts.parse(item, row))
      : [];
    if (bitrates.every((bitrate) => bitrate === ABSENT)) return undefined;
    if (!bitrates.every(isBitrate) || bitrates.length > LIMITS.qualities) {
      throw this.table.inputError(
        `cannot read the ${coding}; write up to ${LIMITS.qualities} bitrates, as in 300kbps|750kbps|2Mbps`,
        row,
      );
    }
    if (coding === 'layers' && !rises(bitrates)) {
      throw this.table.inputError(
        'the layers must rise, since each counts the layers below it too',
        row,
      );
    }
    return { coding, bitrates, notes: [] };
  }

  private manifest(row: Row): ManifestTitle | undefined {
    const name = this.manifestColumn === undefined ? '' : row.text(this.manifestColumn);
    if (name === '' || name === '-') return undefined;
    const path = resolvePath(dirname(this.table.file), name);
    try {
      const manifest = this.manifests.get(path) ?? readManifestTitle(path, this.withMedia);
      this.manifests.set(path, manifest);
      return manifest;
    } catch (error) {
      throw isInputError(error)
        ? this.table.inputError(`${error.message}, or set catalog.columns.manifest=false`, row)
        : error;
    }
  }

  /** What was guessed in the first manifest that needed it; the others are likely to be alike. */
  get notes(): string[] {
    return [...this.manifests.values()].find(({ notes }) => notes.length > 0)?.notes ?? [];
  }
}
