// Where a Representation's segments are, and when each plays (ISO/IEC 23009-1, 5.3.9).
import { InputError, sumOf } from '@cellcast/kit';
import { LIMITS } from '@cellcast/units';
import { bandwidthIn } from '../manifests/manifest';
import type { Mpd, Period, Representation } from '../manifests/mpd';
import { childrenOf, type XmlElement } from '../manifests/xml';
import { BYTE_RANGES, type SegmentListing, TOO_MANY_SEGMENTS } from './listing';

/** Segments of one length in a row. `time` and `step` are in the units of the timescale. */
interface EvenSegments {
  time: number;
  step: number;
  count: number;
}

const ROUNDING = 1e-6;

function whole({ attributes }: XmlElement, name: string, otherwise = NaN): number {
  return attributes[name] === undefined ? otherwise : Number.parseInt(attributes[name], 10);
}

/** Lays the elements of a period, a set and a Representation over each other. */
function inherited(levels: XmlElement[], name: string): XmlElement | undefined {
  const [outermost, ...inner] = levels.flatMap((level) => childrenOf(level, name).slice(0, 1));
  return inner.reduce((outer, own) => {
    const replaced = new Set(own.children.map((child) => child.name));
    const kept = outer.children.filter((child) => !replaced.has(child.name));
    const children = [...own.children, ...kept];
    return { ...own, attributes: { ...outer.attributes, ...own.attributes }, children };
  }, outermost);
}

function resolved(base: string, reference = ''): string {
  return URL.canParse(reference, base) ? new URL(reference, base).href : reference;
}

function filled(template: string, values: Record<string, string | number | undefined>): string {
  return template.replace(
    /\$(RepresentationID|Bandwidth|Number|Time)?(?:%0(\d{1,3})d)?\$/g,
    (written, name?: string, width = 0) =>
      name ? (values[name]?.toString().padStart(Number(width), '0') ?? written) : '$',
  );
}

/** An entry whose `r` is below 0 repeats until the next one starts, or until `end`. */
function byTimeline(entries: XmlElement[], end: number): EvenSegments[] {
  let next = 0;
  return entries.map((entry, i) => {
    const time = Math.max(next, whole(entry, 't') || 0);
    const [step, repeats] = [whole(entry, 'd'), whole(entry, 'r') || 0];
    const until = entries[i + 1] ? whole(entries[i + 1], 't', time) : end;
    const count = repeats < 0 ? Math.max(0, Math.ceil((until - time) / step)) : repeats + 1;
    next = time + count * step;
    return { time, step, count };
  });
}

/** The last segment takes what is left until `end`. */
function byDuration(addressing: XmlElement, step: number, end: number): EvenSegments[] {
  // A template gives one more than the period holds, in case the encoder wrote it.
  const span =
    addressing.name === 'SegmentTemplate' ? step * (Math.ceil(end / step - ROUNDING) + 0.5) : end;
  const numbered = whole(addressing, 'endNumber') - whole(addressing, 'startNumber', 1) + 1;
  const count = Math.max(0, (numbered || Math.ceil(span / step)) - 1);
  return [
    { time: 0, step, count },
    { time: count * step, step: span - count * step, count: 1 },
  ];
}

function timesOf(addressing: XmlElement, seconds: number): { time: number; seconds: number }[] {
  const [step, timescale] = [whole(addressing, 'duration'), whole(addressing, 'timescale', 1)];
  const [timeline] = childrenOf(addressing, 'SegmentTimeline');
  if (addressing.name === 'SegmentList' && !step === !timeline)
    throw new InputError('a SegmentList needs either a duration or a SegmentTimeline');
  if (!step && !timeline) return [{ time: 0, seconds }];
  const end = seconds * timescale;
  const runs = step
    ? byDuration(addressing, step, end)
    : byTimeline(childrenOf(timeline, 'S'), end);
  if (!(sumOf(runs, ({ count }) => count) <= LIMITS.titleFiles + 1))
    throw new InputError(TOO_MANY_SEGMENTS);
  return runs.flatMap((run) =>
    Array.from({ length: run.count }, (_, i) => ({
      time: run.time + i * run.step,
      seconds: run.step / timescale,
    })),
  );
}

export function listSegments(
  mpd: Mpd,
  period: Period,
  { kind, attributes, set, element }: Representation,
  manifestUrl: string,
): SegmentListing {
  const levels = [period.element, set, element];
  const base = [mpd.root, ...levels]
    .flatMap((level) => childrenOf(level, 'BaseURL').slice(0, 1))
    .reduce((outer, { text }) => resolved(outer, text.trim()), manifestUrl);
  const seconds = period.duration ?? mpd.seconds ?? 0;
  const template = inherited(levels, 'SegmentTemplate');
  const addressing = template ?? inherited(levels, 'SegmentList');
  if (!addressing) {
    const segments = [{ url: base, start: 0, seconds }];
    return { segments, documentUrls: [], ...(kind !== 'text' && { obstacle: BYTE_RANGES }) };
  }

  const own = {
    RepresentationID: attributes.id,
    Bandwidth: bandwidthIn(attributes.bandwidth) ?? 0,
  };
  const [init] = childrenOf(addressing, 'Initialization');
  const initName = init ? init.attributes.sourceURL : addressing.attributes.initialization;
  const initUrl = initName ? resolved(base, filled(initName, own)) : undefined;
  const listed = childrenOf(addressing, 'SegmentURL');
  const firstNumber = whole(addressing, 'startNumber', 1);
  const times = timesOf(addressing, seconds).slice(0, template ? undefined : listed.length);
  let end = 0;
  const all = times.map(({ time, seconds: length }, i) => {
    const name = template
      ? filled(template.attributes.media ?? '', { ...own, Number: firstNumber + i, Time: time })
      : listed[i].attributes.media;
    const start = end;
    end += length;
    return {
      url: resolved(base, name),
      start,
      seconds: seconds > 0 ? Math.min(length, seconds - start) : length,
      initUrl,
    };
  });
  const hasRanges =
    init?.attributes.range ||
    listed.slice(0, times.length).some((one) => one.attributes.mediaRange);
  return {
    segments: all.filter((segment) => segment.seconds > ROUNDING),
    overrun: all.find((segment) => segment.seconds <= ROUNDING),
    documentUrls: [],
    ...(hasRanges && { obstacle: BYTE_RANGES }),
  };
}
