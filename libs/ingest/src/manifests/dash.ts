import { SaxesParser } from 'saxes';
import { causeOf, InputError, isInputError, quoted, sumOf } from '@cellcast/kit';
import { DURATION, LIMITS, parseQuantity } from '@cellcast/units';
import { bandwidthIn, codecFamily, hasVideoCodec, type Manifest } from './manifest';

interface Element {
  name: string;
  line: number;
  attributes: Record<string, string | undefined>;
  children: Element[];
}

const KEPT = new Set([
  'Period',
  'AdaptationSet',
  'Representation',
  'ContentComponent',
  'EssentialProperty',
]);

/** The elements that describe the ladder. saxes knows only XML's own five entities, and fetches nothing. */
function parseElements(text: string, file: string): Element {
  const parser = new SaxesParser();
  const top: Element = { name: '', line: 0, attributes: {}, children: [] };
  const open = [top];
  parser.on('doctype', (doctype) => {
    if (!doctype.includes('<!ENTITY')) return;
    throw new InputError(
      `${file} declares XML entities, which are not expanded; write their values in place and remove the DOCTYPE`,
    );
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length > LIMITS.nesting) {
      throw new InputError(
        `${file}, line ${parser.line}: elements are nested more than ${LIMITS.nesting} deep; check that each is closed`,
      );
    }
    const element = { name: name.replace(/^.*:/, ''), line: parser.line, attributes, children: [] };
    if (open.length === 1 || KEPT.has(element.name)) open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => void open.pop());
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

function childrenOf(element: Element, name: string): Element[] {
  return element.children.filter((child) => child.name === name);
}

function isTrickMode(element: Element): boolean {
  return childrenOf(element, 'EssentialProperty').some(({ attributes }) =>
    /trickmode|thumbnail/.test(attributes.schemeIdUri ?? ''),
  );
}

function videoRepresentations(set: Element): Element[] {
  const components = childrenOf(set, 'ContentComponent').map(
    ({ attributes }) => attributes.contentType,
  );
  const inheriting = childrenOf(set, 'Representation').map((one) => ({
    ...one,
    attributes: { ...set.attributes, ...one.attributes },
  }));
  if (isTrickMode(set)) return [];
  return inheriting.filter((representation) => {
    if (isTrickMode(representation)) return false;
    const { contentType, mimeType, codecs, width } = representation.attributes;
    const kind = contentType ?? mimeType;
    if (kind !== undefined) return /^video/i.test(kind) && !/^mp4a[^,]*$/.test(codecs ?? '');
    return components.includes('video') || width !== undefined || hasVideoCodec(codecs ?? '');
  });
}

function secondsIn(element: Element, attribute: string, file: string): number | undefined {
  const text = element.attributes[attribute];
  if (text === undefined) return undefined;
  const seconds = parseQuantity(DURATION, text);
  if (seconds >= 0) return seconds;
  throw new InputError(
    `${file}, line ${element.line}: cannot read the ${attribute} ${quoted(text)}; write it as PT1H30M`,
  );
}

function bandwidthOf({ attributes: { bandwidth }, line }: Element, file: string): number {
  const bitsPerSecond = bandwidthIn(bandwidth);
  if (bitsPerSecond) return bitsPerSecond;
  const cause =
    bandwidth === undefined ? 'has no bandwidth' : `has the bandwidth ${quoted(bandwidth)}`;
  throw new InputError(
    `${file}, line ${line}: a Representation ${cause}; give a whole number of bit/s above 0`,
  );
}

/** A period without a duration lasts until the next starts, and the last until the end (ISO/IEC 23009-1, 5.3.2.1). */
function periodSeconds(
  periods: Element[],
  totalSeconds: number | undefined,
  file: string,
): number[] {
  const durations = periods.map((period) => secondsIn(period, 'duration', file));
  const starts: number[] = [];
  periods.forEach((period, i) => {
    starts.push(
      secondsIn(period, 'start', file) ?? (i === 0 ? 0 : starts[i - 1] + (durations[i - 1] ?? NaN)),
    );
  });
  return periods.map((_, i) => durations[i] ?? (starts[i + 1] ?? totalSeconds ?? NaN) - starts[i]);
}

export function parseDash(text: string, file: string): Manifest {
  const root = parseElements(text, file);
  if (root.name !== 'MPD') {
    throw new InputError(
      `${file} is XML whose root is ${quoted(root.name)}, not MPD; name a DASH manifest`,
    );
  }
  const totalSeconds = secondsIn(root, 'mediaPresentationDuration', file);
  const elements = childrenOf(root, 'Period');
  const lengths = periodSeconds(elements, totalSeconds, file);
  const periods = elements.map((period, i) => ({
    seconds: lengths[i],
    line: period.line,
    sets: childrenOf(period, 'AdaptationSet')
      .map(videoRepresentations)
      .filter((set) => set.length > 0),
  }));
  // The longest period is the programme; the others are likely to be adverts.
  const isOpenEnded = periods.slice(0, -1).every(({ seconds }) => seconds >= 0);
  const orEndless = (seconds: number): number =>
    seconds >= 0 ? seconds : isOpenEnded ? Number.MAX_VALUE : 0;
  const [main, ...otherPeriods] = periods
    .filter(({ sets }) => sets.length > 0)
    .sort((a, b) => orEndless(b.seconds) - orEndless(a.seconds));
  if (!main)
    throw new InputError(`${file} has no video Representation; name the manifest of a video`);

  // A player keeps to one codec, but may move between the sets that share it.
  const all = main.sets.flat();
  const codecOf = ({ attributes }: Element): string | undefined => codecFamily(attributes.codecs);
  const codec = all
    .filter(({ attributes }) => !attributes.dependencyId)
    .map(codecOf)
    .find(Boolean);
  const bases = all.filter(
    (one) => !one.attributes.dependencyId && (codecOf(one) ?? codec) === codec,
  );
  const others = new Set(
    all
      .filter((one) => !one.attributes.dependencyId && !bases.includes(one))
      .map(({ attributes }) => attributes.id),
  );
  const renditions = all.filter(
    (one) =>
      bases.includes(one) || one.attributes.dependencyId?.split(' ').every((id) => !others.has(id)),
  );
  const notes = [];
  if (otherPeriods.length > 0) {
    const which = periods.every(({ seconds }) => seconds >= 0)
      ? 'the longest'
      : `the one ${main.seconds >= 0 ? 'known to be longest' : 'of unknown length'} on line ${main.line}`;
    notes.push(`${file}: of its ${otherPeriods.length + 1} periods, ${which} gives the ladder`);
  }
  if (renditions.length < all.length)
    notes.push(`${file}: it has ladders in several codecs, and the first is used`);
  const isLayered =
    renditions.length > 1 &&
    renditions.filter(({ attributes }) => !attributes.dependencyId).length === 1;
  return {
    bitrates: renditions.map((rendition) => bandwidthOf(rendition, file)),
    coding: isLayered ? 'layers' : 'ladder',
    lengthSeconds: totalSeconds || sumOf(periods, ({ seconds }) => seconds) || undefined,
    notes,
  };
}
