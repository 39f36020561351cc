import { repeated } from '@cellcast/kit';
import { ladderOf, videoPeriods } from '../manifests/dash';
import { bandwidthIn } from '../manifests/manifest';
import { type Mpd, parseMpd, type Representation } from '../manifests/mpd';
import { listSegments } from './dash-segments';
import type { ListedPart, ManifestListing, SegmentListing } from './listing';

const idOf = ({ attributes }: Representation): string => attributes.id ?? '';

function obstacleIn({ root, periods }: Mpd): string | undefined {
  if (periods.length > 1) return 'it has several periods; package it as one';
  if ((root.attributes.type || 'static') !== 'static')
    return 'it is a live manifest; package it as a static one';
  if (repeated(periods[0].representations.map(idOf)) === undefined) return undefined;
  return 'two of its Representations have one id; give each its own';
}

/** Cuts out each Representation that is not kept, and each set that has none left. */
function without(text: string, { root, periods }: Mpd, ids: ReadonlySet<string>): string {
  const all = periods.flatMap(({ representations }) => representations);
  const keptSets = new Set(all.filter((one) => ids.has(idOf(one))).map(({ set }) => set));
  const cuts = all
    .filter((one) => !ids.has(idOf(one)))
    .map(({ element, set }) => (keptSets.has(set) ? element : set));
  if (cuts.length === 0) return text;
  let [kept, at] = ['', root.start];
  for (const { start, end } of new Set(cuts)) [kept, at] = [kept + text.slice(at, start), end];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${kept}${text.slice(at, root.end)}\n`;
}

/** `bitrates` are those of the ladder. Of each set of sound or subtitles, the first goes with every picture. */
export function listDash(text: string, manifestUrl: string, bitrates: number[]): ManifestListing {
  const mpd = parseMpd(text, 'the manifest');
  const [period] = videoPeriods(mpd);
  const obstacle = obstacleIn(mpd);
  const partOf = (representation: Representation): ListedPart => {
    const { codecs, lang, width, height } = representation.attributes;
    let listing: SegmentListing | undefined;
    return {
      id: idOf(representation),
      kind: representation.kind as ListedPart['kind'],
      codecs,
      language: lang,
      resolution:
        Number(width) && Number(height) ? `${Number(width)}x${Number(height)}` : undefined,
      list: () =>
        (listing ??= { obstacle, ...listSegments(mpd, period, representation, manifestUrl) }),
    };
  };
  const others = period.representations
    .filter(({ kind }) => kind === 'audio' || kind === 'text')
    .filter(({ set }, i, all) => set !== all[i - 1]?.set)
    .map(partOf);
  const ladder = ladderOf(period);
  const pictures = bitrates.flatMap(
    (bitrate) =>
      ladder.find(({ attributes }) => bandwidthIn(attributes.bandwidth) === bitrate) ?? [],
  );
  return {
    format: 'dash',
    renditions: pictures.map((picture) => [partOf(picture), ...others]),
    keeping: (ids) => without(text, mpd, ids),
  };
}
