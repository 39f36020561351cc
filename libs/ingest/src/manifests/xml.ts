import { SaxesParser } from 'saxes';
import { causeOf, InputError, isInputError } from '@cellcast/kit';
import { LIMITS } from '@cellcast/units';

export interface XmlElement {
  /** Without its prefix. */
  name: string;
  line: number;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  text: string;
  /** Where it stands in the document, with its tags. */
  start: number;
  end: number;
}

export function childrenOf(element: XmlElement, name: string): XmlElement[] {
  return element.children.filter((child) => child.name === name);
}

/** The root. saxes knows only XML's own five entities, and fetches nothing. */
export function parseXml(text: string, file: string): XmlElement {
  const parser = new SaxesParser();
  const top = { children: [] as XmlElement[], text: '', end: 0 };
  const open = [top];
  const innermost = (): typeof top => open[open.length - 1];
  parser.on('doctype', (doctype) => {
    if (!doctype.includes('<!ENTITY')) return;
    throw new InputError(
      `${file} declares XML entities, which are not expanded; write their values in place and remove the DOCTYPE`,
    );
  });
  parser.on('opentag', ({ name: tag, attributes }) => {
    const { line, position } = parser;
    if (open.length > LIMITS.nesting) {
      throw new InputError(
        `${file}, line ${line}: elements are nested more than ${LIMITS.nesting} deep; check that each is closed`,
      );
    }
    const [name, start] = [tag.replace(/^.*:/, ''), text.lastIndexOf('<', position - 1)];
    const element = { name, line, attributes, children: [], text: '', start, end: position };
    innermost().children.push(element);
    open.push(element);
  });
  parser.on('text', (more) => (innermost().text += more));
  parser.on('cdata', (more) => (innermost().text += more));
  parser.on('closetag', () => {
    innermost().end = parser.position;
    open.pop();
  });
  try {
    // Blank lines before the XML declaration are a common slip; moving them keeps the line numbers.
    parser.write(text.replace(/^(\s+)(<\?xml[^>]*>)/, '$2$1')).close();
  } catch (error) {
    if (isInputError(error)) throw error;
    const cause = causeOf(error).replace(/^\d+:\d+: |\.$/g, '');
    throw new InputError(
      `${file}, line ${parser.line}: the XML is broken (${cause}); correct it, or fetch the manifest again`,
    );
  }
  return top.children[0];
}
