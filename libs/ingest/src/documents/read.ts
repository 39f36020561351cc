import { z } from 'zod';
import { InputError, isInputError } from '@cellcast/kit';
import { checkDocument, isBranch, type Locate } from '@cellcast/scenario';
import { likelyKindOf, markedKindOf } from '../files/likeness';
import { fileLabel, readText } from '../files/text';
import { type ParsedDocument, parseText } from './parse';

export function placeIn(file: string, document: ParsedDocument): Locate {
  return (path) => {
    const line = document.lineOf(path);
    return line === undefined ? file : `${file}, line ${line}`;
  };
}

/** Whether the top of a document, or its first entry, has none of the schema's keys. */
function isForeign(schema: z.ZodType, data: unknown): boolean {
  const inner = schema instanceof z.ZodArray ? schema.element : schema;
  const first: unknown = Array.isArray(data) ? data[0] : data;
  return (
    inner instanceof z.ZodObject &&
    !(isBranch(first) && Object.keys(first).some((key) => key in inner.shape))
  );
}

/** Parses a text that should be a section or a list. Of any other, it says what that seems to be, and then `wanted`. */
export function parseWanted(text: string, file: string, wanted: string): ParsedDocument {
  const refuse = (kind: string | undefined): void => {
    if (kind)
      throw new InputError(`${file} seems to be ${kind}, which is not read here; ${wanted}`);
  };
  refuse(markedKindOf(text));
  let document: ParsedDocument;
  try {
    document = parseText(text, file);
  } catch (error) {
    refuse(likelyKindOf(text));
    throw error;
  }
  if (document.data !== null && !isBranch(document.data))
    refuse(likelyKindOf(text) ?? 'plain text');
  return document;
}

/** Reads a YAML or JSON file. Its InputError names the file, the line, the key and the fix. */
export function readDocument<T>(
  path: string,
  schema: z.ZodType<T>,
  wanted = 'give a YAML or JSON file',
): T {
  const file = fileLabel(path);
  const document = parseWanted(readText(path), file, wanted);
  if (document.data === null)
    throw new InputError(`${file} is empty; check that it is the file you meant`);
  try {
    return checkDocument(schema, document.data, placeIn(file, document));
  } catch (error) {
    if (!isInputError(error) || !isForeign(schema, document.data)) throw error;
    throw new InputError(`${error.message}. The file seems to be in another format; ${wanted}`);
  }
}
