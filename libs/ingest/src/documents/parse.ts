import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type YAMLError,
} from 'yaml';
import { causeOf, InputError, quoted } from '@cellcast/kit';
import { isBranch, type KeyPath } from '@cellcast/scenario';
import { LIMITS, mebibytes } from '@cellcast/units';

export interface ParsedDocument {
  data: unknown;
  /** The line of a key, or of the nearest one above it that the text has. */
  lineOf(path: KeyPath): number | undefined;
}

const INDENT = 'check the indentation, and that a space follows each colon';
const FIXES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'indent with spaces',
  BAD_DQ_ESCAPE: 'put text that has backslashes in single quotes',
  MULTIPLE_DOCS: 'keep one document in a file',
  BAD_INDENT: `${INDENT}, and close each bracket`,
  BLOCK_AS_IMPLICIT_KEY: INDENT,
  MULTILINE_IMPLICIT_KEY: INDENT,
};

/** Digits that would not survive as a number: 007, or a 19-digit id. */
export function isDigitName(text: string): boolean {
  return /^\d+$/.test(text) && String(Number(text)) !== text;
}

function tooDeep(file: string): InputError {
  return new InputError(
    `${file} is nested more than ${LIMITS.nesting} deep; check its brackets and aliases`,
  );
}

function checkNesting(node: unknown, file: string, depth = 0): void {
  if (!isBranch(node)) return;
  if (depth >= LIMITS.nesting) throw tooDeep(file);
  for (const child of Object.values(node)) checkNesting(child, file, depth + 1);
}

function offsetOf(document: Document, path: KeyPath): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => String(item.key) === String(key))
      : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const marker = pair?.key ?? node;
    if (isNode(marker)) offset = marker.range?.[0];
  }
  return offset;
}

function parseYaml(text: string, file: string): ParsedDocument {
  if (text.length > LIMITS.yamlBytes) {
    throw new InputError(
      `${file} is not valid JSON, and is larger than YAML's limit of ${mebibytes(LIMITS.yamlBytes)}; check that it is whole and is the file you meant`,
    );
  }
  const lineCounter = new LineCounter();
  const errorAt = (offset: number, message: string): InputError =>
    new InputError(`${file}, line ${lineCounter.linePos(offset).line}: ${message}`);
  // Editors allow // comments in JSON.
  // Text pasted from a web page or a word processor has no-break spaces and curled quotes.
  const plain = text
    .replace(/\r\n?/g, '\n')
    .replace(/^([ \t]*)\/\//gm, '$1#')
    .replace(/[\u00a0\u202f]/g, ' ')
    .replace(/(?<=^|[\s[{,])[“‘]([^“”‘’"\n]*)[”’](?=$|[\s\]},:])/g, '"$1"');
  // The library's own test for repeated keys takes quadratic time.
  const document = parseDocument(plain, {
    lineCounter,
    merge: true,
    prettyErrors: false,
    uniqueKeys: false,
    logLevel: 'error',
  });
  const [error] = document.errors;
  if (error?.code === 'RESOURCE_EXHAUSTION') throw tooDeep(file);
  if (error) {
    throw errorAt(
      error.pos[0],
      `${causeOf(error)}; ${FIXES[error.code] ?? 'correct the YAML or JSON there'}`,
    );
  }
  visit(document, {
    Collection(_, node, ancestors) {
      if (ancestors.length > 2 * LIMITS.nesting) throw tooDeep(file);
      const seen = new Set<unknown>();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key)) continue;
        if (seen.has(key.value)) {
          throw errorAt(
            key.range?.[0] ?? 0,
            `${quoted(String(key.value))} is given twice; keep one`,
          );
        }
        seen.add(key.value);
      }
    },
    Scalar(_, node) {
      if (typeof node.value === 'number' && isDigitName(node.source ?? ''))
        node.value = node.source;
    },
  });
  try {
    return {
      data: document.toJS(),
      lineOf(path) {
        const offset = offsetOf(document, path);
        return offset === undefined ? undefined : lineCounter.linePos(offset).line;
      },
    };
  } catch (error) {
    throw new InputError(`${file}: ${causeOf(error)}; check its anchors (&) and aliases (*)`);
  }
}

/** JSON.parse is a hundred times quicker, but lets a repeated key pass; so it gets only data. */
function parseBulkJson(text: string, file: string): ParsedDocument | undefined {
  if (!/^\s*\[/.test(text) && text.length <= LIMITS.yamlBytes) return undefined;
  try {
    return {
      data: JSON.parse(text),
      lineOf: (path) =>
        text.length > LIMITS.yamlBytes ? undefined : parseYaml(text, file).lineOf(path),
    };
  } catch {
    return undefined;
  }
}

export function parseText(text: string, file: string): ParsedDocument {
  const document = parseBulkJson(text, file) ?? parseYaml(text, file);
  checkNesting(document.data, file);
  return document;
}
