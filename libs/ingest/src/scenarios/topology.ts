import { existsSync } from 'node:fs';
import {
  isRegular,
  shapeOf,
  type TiersSettings,
  topologySchema,
  type TopologyShape,
} from '@cellcast/cache';
import { InputError } from '@cellcast/kit';
import { readDocument } from '../documents/read';

/** Undefined for a path or a tree, which need no file. */
export function readTopology(settings: TiersSettings): TopologyShape | undefined {
  if (isRegular(settings)) return undefined;
  const file = settings.topology;
  if (!existsSync(file)) {
    throw new InputError(
      `tiers.topology: there is no file ${file}; the allowed values are path, tree or the name of a topology file`,
    );
  }
  const wanted =
    'a topology is a YAML or JSON tree: a list of caches, each with a name and a parent';
  return shapeOf(readDocument(file, topologySchema, wanted), file);
}
