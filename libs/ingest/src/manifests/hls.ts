import { counted, InputError, quoted } from '@cellcast/kit';
import { hasVideoCodec, type Manifest } from './manifest';

const VARIANT = '#EXT-X-STREAM-INF:';

interface Variant {
  uri: string;
  bitsPerSecond: number;
  attributes: Map<string, string>;
}

function variantAt(lines: string[], at: number, file: string): Variant {
  const inputError = (message: string): InputError =>
    new InputError(`${file}, line ${at + 1}: ${message}`);
  const pairs = lines[at]
    .slice(VARIANT.length)
    .matchAll(/(?:^|,)\s*([\w-]+)\s*=\s*(?:"([^"]*)"|([^,]*))/g);
  const attributes = new Map(
    [...pairs].map(([, key, text, bare]) => [key.toUpperCase(), text ?? bare.trim()]),
  );
  const bandwidth = attributes.get('BANDWIDTH');
  if (!/^\d+$/.test(bandwidth ?? '') || Number(bandwidth) === 0) {
    const cause =
      bandwidth === undefined ? 'has no BANDWIDTH' : `has the BANDWIDTH ${quoted(bandwidth)}`;
    throw inputError(`a variant ${cause}; give a whole number of bit/s above 0`);
  }
  for (let next = at + 1; next < lines.length && !lines[next].startsWith(VARIANT); next++) {
    if (/^[^#]/.test(lines[next]))
      return { uri: lines[next], bitsPerSecond: Number(bandwidth), attributes };
  }
  throw inputError('no URI follows this variant; add it, or fetch the playlist again');
}

export function isMediaPlaylist(text: string): boolean {
  return /^\s*#EXT/.test(text) && text.includes('#EXTINF') && !text.includes(VARIANT);
}

/** Takes each variant's BANDWIDTH, the peak rate that every playlist must give (RFC 8216, 4.3.4.2). */
export function parseHls(text: string, file: string): Manifest {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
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
    attributes.get('CODECS')?.split(',').find(hasVideoCodec)?.trim().slice(0, 3);
  const firstCodec = codecOf(videos[0]);
  const renditions = new Map<string, number>();
  for (const variant of videos.filter(
    (one) => (codecOf(one) ?? firstCodec) === firstCodec || !firstCodec,
  )) {
    renditions.set(
      variant.uri,
      Math.min(variant.bitsPerSecond, renditions.get(variant.uri) ?? Infinity),
    );
  }
  const left = variants.length - renditions.size;
  return {
    bitrates: [...renditions.values()],
    coding: 'ladder',
    notes:
      left > 0
        ? [
            `${file}: left out ${counted(left, 'variant')} with no picture, another codec or only other audio`,
          ]
        : [],
  };
}
