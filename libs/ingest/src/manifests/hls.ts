import { counted, groupedBy, InputError } from '@cellcast/kit';
import {
  bandwidthIn,
  checkedBandwidth,
  codecFamily,
  hasVideoCodec,
  type Manifest,
} from './manifest';

const VARIANT = '#EXT-X-STREAM-INF:';

interface Variant {
  uri: string;
  bitsPerSecond: number;
  attributes: Map<string, string>;
}

function variantAt(lines: string[], at: number, file: string): Variant {
  const place = `${file}, line ${at + 1}`;
  const pairs = lines[at]
    .slice(VARIANT.length)
    .matchAll(/(?:^|,)\s*([\w-]+)\s*=\s*(?:"([^"]*)"|([^,]*))/g);
  const attributes = new Map(
    [...pairs].map(([, key, text, bare]) => [key.toUpperCase(), text ?? bare.trim()]),
  );
  const bandwidth = attributes.get('BANDWIDTH') ?? attributes.get('AVERAGE-BANDWIDTH');
  const bitsPerSecond = checkedBandwidth(bandwidth, `${place}: a variant`, 'BANDWIDTH');
  for (let next = at + 1; next < lines.length && !lines[next].startsWith(VARIANT); next++) {
    if (/^[^#]/.test(lines[next])) return { uri: lines[next], bitsPerSecond, attributes };
  }
  throw new InputError(
    `${place}: no URI follows this variant; add it, or fetch the playlist again`,
  );
}

/** Players pass over comments above #EXTM3U, and some do without it. */
export const PLAYLIST_START = /^\s*(?:#.*[\r\n]\s*){0,100}#EXT(M3U|INF|-X-)/i;

/** A loose playlist as the standard has it: tags in capitals with no blanks around them, and whole bit/s. */
export function strictPlaylist(text: string): string {
  return text
    .replace(
      /^[ \t]*(#EXT[\w-]*)(?:[ \t]*(:)[ \t]*)?/gim,
      (_, tag: string, colon = '') => tag.toUpperCase() + colon,
    )
    .replace(
      /(?<=^#EXT-X-STREAM-INF:(?:.{0,999},)? ?)BANDWIDTH *= *"?([\d.]+)"?/gim,
      (whole, amount: string) => {
        const bitsPerSecond = bandwidthIn(amount);
        return bitsPerSecond ? `BANDWIDTH=${bitsPerSecond}` : whole;
      },
    );
}

export function isMediaPlaylist(text: string): boolean {
  return PLAYLIST_START.test(text) && /#EXTINF/i.test(text) && !/#EXT-X-STREAM-INF/i.test(text);
}

/** Takes each variant's BANDWIDTH, the peak rate that every playlist must give (RFC 8216, 4.3.4.2). */
export function parseHls(text: string, file: string): Manifest {
  const lines = strictPlaylist(text)
    .split(/\r\n?|\n/)
    .map((line) => line.trim());
  const variants = lines.flatMap((line, at) =>
    line.startsWith(VARIANT) ? variantAt(lines, at, file) : [],
  );
  if (variants.length === 0) {
    throw new InputError(
      text.includes('#EXTINF')
        ? `${file} is a media playlist, which lists one rendition's segments; name the master playlist, or put the segments in its folder and name them by relative paths`
        : `${file} has no EXT-X-STREAM-INF variant; name a master playlist`,
    );
  }

  const someHavePictures = variants.some(({ attributes }) => attributes.has('RESOLUTION'));
  const videos = variants.filter(({ attributes }) => {
    const codecs = attributes.get('CODECS');
    return (
      attributes.has('RESOLUTION') ||
      (codecs === undefined ? !someHavePictures : hasVideoCodec(codecs))
    );
  });
  if (videos.length === 0)
    throw new InputError(`${file} has only audio variants; name the playlist of a video`);

  // A player keeps to one codec. One rendition is listed again for each audio group that goes with it.
  const codecOf = ({ attributes }: Variant): string | undefined =>
    codecFamily(attributes.get('CODECS'));
  const firstCodec = videos.map(codecOf).find(Boolean);
  const ofOneCodec = videos.filter((one) => (codecOf(one) ?? firstCodec) === firstCodec);
  const bitrates = groupedBy(ofOneCodec, ({ uri }) => uri).map((alike) =>
    alike.reduce((least, one) => Math.min(least, one.bitsPerSecond), Infinity),
  );
  const left = variants.length - bitrates.length;
  const averaged = videos.filter(({ attributes }) => !attributes.has('BANDWIDTH')).length;
  const notes = [
    left > 0 &&
      `left out ${counted(left, 'variant')} with no picture, another codec or only other audio`,
    averaged > 0 &&
      `AVERAGE-BANDWIDTH stands in for the BANDWIDTH of ${counted(averaged, 'variant')}`,
  ];
  return {
    bitrates,
    coding: 'ladder',
    notes: notes.flatMap((note) => (note ? `${file}: ${note}` : [])),
  };
}
