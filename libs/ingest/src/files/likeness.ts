import { quoted } from '@cellcast/kit';

const LOOKED_AT = 4096;

const XML_ROOTS: Record<string, string | undefined> = {
  graphml: 'GraphML',
  gexf: 'a GEXF graph',
  html: 'a web page',
  mpd: 'a DASH manifest',
  smoothstreamingmedia: 'a Smooth Streaming manifest',
  kml: 'a KML map',
  workbook: 'a spreadsheet saved as XML',
};
const XML_START =
  /^(?:\s|<\?[^>]*>|<!--(?:(?!-->)[^])*-->|<!doctype[^>]*>)*<(?:\w+:)?([a-z][\w.-]*)(?:\s+[\w:]+\s*=|\s*>\s*<)/i;

const COMMENT = /^[ \t]*(#(?!EXTM3U)|\/\/|(creator|version) ).*/gim;
const MARKS: [start: RegExp, kind: string][] = [
  [/^#EXTM3U/, 'an HLS playlist'],
  [/^graph\s*\[/i, 'a GML graph'],
  [/^(?:strict\s+)?(?:di)?graph(?:\s+\w+|\s*"[^"]*")?\s*\{/i, 'a Graphviz graph'],
  [/^%PDF-/, 'a PDF document'],
];

/** What a text is, where its start proves it to be neither a table, YAML nor JSON. */
export function markedKindOf(text: string): string | undefined {
  const start = text.slice(0, LOOKED_AT);
  const root = XML_START.exec(start)?.[1];
  if (root) return XML_ROOTS[root.toLowerCase()] ?? `XML with the root ${quoted(root)}`;
  const bare = start.replace(COMMENT, '').trimStart();
  return MARKS.find(([mark]) => mark.test(bare))?.[1];
}

const LINE_KINDS: [line: RegExp, kind: string][] = [
  [/^\d+$/, 'one number on each line, as in a Mahimahi trace'],
  [/^[\d.e+-]+([\s,;]+[\d.e+-]+)+$/i, 'columns of numbers'],
  [/^\{.*\}$/, 'JSON Lines'],
  [/"[A-Z]+ \S+ HTTP\/|\b(GET|POST) (\/|http)/, "a server's log"],
  [/^[^:{[-][^:]*[,;\t]/, 'a table'],
  [/^[\w.-]+\s+[\w.-]+(\s+[\w.-]+)*$/, 'columns of words, such as a list of edges'],
];

/** A guess at what a text is, for one that is known not to be what was wanted. */
export function likelyKindOf(text: string): string | undefined {
  const lines = text
    .slice(0, LOOKED_AT)
    .split(/[\r\n]+/, 10)
    .map((line) => line.trim())
    .filter((line) => /^[^#]/.test(line));
  const fits = (line: RegExp): boolean =>
    lines.length > 1 && lines.filter((one) => line.test(one)).length >= 0.8 * lines.length;
  return markedKindOf(text) ?? LINE_KINDS.find(([line]) => fits(line))?.[1];
}
