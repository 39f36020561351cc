import { InputError, sumOf } from '@cellcast/kit';
import { checkedBandwidth, codecFamily, type Manifest } from './manifest';
import { type Mpd, parseMpd, type Period, type Representation } from './mpd';

const isVideo = ({ kind }: Representation): boolean => kind === 'video';
const isBase = ({ attributes }: Representation): boolean => !attributes.dependencyId;

/** Those with a picture, the longest first. That one is the programme; the others are likely to be adverts. */
export function videoPeriods({ periods }: Mpd): Period[] {
  const isOpenEnded = periods.slice(0, -1).every(({ seconds }) => seconds >= 0);
  const orEndless = (seconds: number): number =>
    seconds >= 0 ? seconds : isOpenEnded ? Number.MAX_VALUE : 0;
  return periods
    .filter(({ representations }) => representations.some(isVideo))
    .sort((a, b) => orEndless(b.seconds) - orEndless(a.seconds));
}

/** A player keeps to one codec, but may move between the sets that share it. */
export function ladderOf({ representations }: Period): Representation[] {
  const all = representations.filter(isVideo);
  const codecOf = ({ attributes }: Representation): string | undefined =>
    codecFamily(attributes.codecs);
  const codec = all.filter(isBase).map(codecOf).find(Boolean);
  const fits = (base: Representation): boolean => (codecOf(base) ?? codec) === codec;
  const others = new Set(
    all.filter((one) => isBase(one) && !fits(one)).map(({ attributes }) => attributes.id),
  );
  return all.filter((one) =>
    isBase(one)
      ? fits(one)
      : one.attributes.dependencyId?.split(' ').every((id) => !others.has(id)),
  );
}

function bandwidthOf({ attributes, element }: Representation, file: string): number {
  const owner = `${file}, line ${element.line}: a Representation`;
  return checkedBandwidth(attributes.bandwidth, owner, 'bandwidth');
}

export function parseDash(text: string, file: string): Manifest {
  const mpd = parseMpd(text, file);
  const [main, ...otherPeriods] = videoPeriods(mpd);
  if (!main)
    throw new InputError(`${file} has no video Representation; name the manifest of a video`);
  const renditions = ladderOf(main);
  const notes = [];
  if (otherPeriods.length > 0) {
    const which = mpd.periods.every(({ seconds }) => seconds >= 0)
      ? 'the longest'
      : `the one ${main.seconds >= 0 ? 'known to be longest' : 'of unknown length'} on line ${main.element.line}`;
    notes.push(`${file}: of its ${otherPeriods.length + 1} periods, ${which} gives the ladder`);
  }
  if (renditions.length < main.representations.filter(isVideo).length)
    notes.push(`${file}: it has ladders in several codecs, and the first is used`);
  const isLayered = renditions.length > 1 && renditions.filter(isBase).length === 1;
  return {
    bitrates: renditions.map((rendition) => bandwidthOf(rendition, file)),
    coding: isLayered ? 'layers' : 'ladder',
    lengthSeconds: mpd.seconds || sumOf(mpd.periods, ({ seconds }) => seconds) || undefined,
    notes,
  };
}
