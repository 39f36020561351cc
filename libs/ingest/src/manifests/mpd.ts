import { InputError, quoted } from '@cellcast/kit';
import { DURATION, parseQuantity } from '@cellcast/units';
import { hasVideoCodec } from './manifest';
import { childrenOf, parseXml, type XmlElement } from './xml';

export interface Representation {
  /** Absent for what is not played, such as thumbnails or trick play. */
  kind?: 'video' | 'audio' | 'text';
  /** With those that it inherits from its set. */
  attributes: XmlElement['attributes'];
  element: XmlElement;
  set: XmlElement;
}

export interface Period {
  element: XmlElement;
  /** As it is written. */
  duration?: number;
  /** How long it lasts; NaN where the manifest does not tell. */
  seconds: number;
  representations: Representation[];
}

/** A DASH manifest, from which both the ladder and the segments are taken. */
export interface Mpd {
  root: XmlElement;
  seconds?: number;
  periods: Period[];
}

function isTrickMode(element: XmlElement): boolean {
  return childrenOf(element, 'EssentialProperty').some(({ attributes }) =>
    /trickmode|thumbnail/.test(attributes.schemeIdUri ?? ''),
  );
}

function kindOf(attributes: XmlElement['attributes'], hasPicture: boolean): Representation['kind'] {
  const { contentType, mimeType, codecs = '', width } = attributes;
  const type = contentType ?? mimeType;
  if (type === undefined && (hasPicture || width !== undefined || hasVideoCodec(codecs)))
    return 'video';
  if (/^audio/i.test(type ?? '') || /^mp4a[^,]*$/.test(codecs)) return 'audio';
  if (/^(text|application)/i.test(type ?? '')) return 'text';
  return /^video/i.test(type ?? '') ? 'video' : undefined;
}

function representationsOf(set: XmlElement): Representation[] {
  const hasPicture = childrenOf(set, 'ContentComponent').some(
    ({ attributes }) => attributes.contentType === 'video',
  );
  const isTrickSet = isTrickMode(set);
  return childrenOf(set, 'Representation').map((element) => {
    const attributes = { ...set.attributes, ...element.attributes };
    const kind = isTrickSet || isTrickMode(element) ? undefined : kindOf(attributes, hasPicture);
    return { kind, attributes, element, set };
  });
}

function secondsIn(element: XmlElement, attribute: string, file: string): number | undefined {
  const text = element.attributes[attribute];
  if (text === undefined) return undefined;
  const seconds = parseQuantity(DURATION, text);
  if (seconds >= 0) return seconds;
  throw new InputError(
    `${file}, line ${element.line}: cannot read the ${attribute} ${quoted(text)}; write it as PT1H30M`,
  );
}

export function parseMpd(text: string, file: string): Mpd {
  const root = parseXml(text, file);
  if (root.name !== 'MPD') {
    throw new InputError(
      `${file} is XML whose root is ${quoted(root.name)}, not MPD; name a DASH manifest`,
    );
  }
  const seconds = secondsIn(root, 'mediaPresentationDuration', file);
  const elements = childrenOf(root, 'Period');
  const durations = elements.map((period) => secondsIn(period, 'duration', file));
  const starts: number[] = [];
  for (const [i, period] of elements.entries())
    starts[i] =
      secondsIn(period, 'start', file) ?? (i === 0 ? 0 : starts[i - 1] + (durations[i - 1] ?? NaN));
  const periods = elements.map((element, i) => ({
    element,
    duration: durations[i],
    // With no duration it lasts until the next starts, and the last until the end (ISO/IEC 23009-1, 5.3.2.1).
    seconds: durations[i] ?? (starts[i + 1] ?? seconds ?? NaN) - starts[i],
    representations: childrenOf(element, 'AdaptationSet').flatMap(representationsOf),
  }));
  return { root, seconds, periods };
}
