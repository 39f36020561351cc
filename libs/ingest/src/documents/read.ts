import type { z } from 'zod';
import { InputError } from '@cellcast/kit';
import { checkDocument, type Locate } from '@cellcast/scenario';
import { fileLabel, readText } from '../files/text';
import { type ParsedDocument, parseText } from './parse';

export function placeIn(file: string, document: ParsedDocument): Locate {
  return (path) => {
    const line = document.lineOf(path);
    return line === undefined ? file : `${file}, line ${line}`;
  };
}

/** Reads a YAML or JSON file. Its InputError names the file, the line, the key and the fix. */
export function readDocument<T>(path: string, schema: z.ZodType<T>): T {
  const file = fileLabel(path);
  const document = parseText(readText(path), file);
  if (document.data === null)
    throw new InputError(`${file} is empty; check that it is the file you meant`);
  return checkDocument(schema, document.data, placeIn(file, document));
}
