import { z } from 'zod';
import { InputError } from '@cellcast/kit';
import { checkDocument } from '@cellcast/scenario';
import { LIMITS } from '@cellcast/units';
import { parseText } from '../documents/parse';
import { placeIn } from '../documents/read';
import { likelyKindOf } from '../files/likeness';
import { readText } from '../files/text';
import { parseDash } from './dash';
import { parseHls, PLAYLIST_START } from './hls';
import type { Manifest } from './manifest';

/** The movie file of the Sabre player simulator. */
const sabreMovie = z.object({
  bitrates_kbps: z.array(z.number().positive()).min(1),
  segment_duration_ms: z.number().positive(),
  segment_sizes_bits: z.array(z.unknown()).min(1),
});

function parseSabre(text: string, file: string): Manifest {
  const document = parseText(text, file);
  const movie = checkDocument(sabreMovie, document.data, placeIn(file, document));
  return {
    bitrates: movie.bitrates_kbps.map((kbps) => kbps * 1000),
    coding: 'ladder',
    lengthSeconds: (movie.segment_sizes_bits.length * movie.segment_duration_ms) / 1000,
    notes: [],
  };
}

const FORMATS: [start: RegExp, parse: (text: string, file: string) => Manifest][] = [
  [/^\s*</, parseDash],
  [PLAYLIST_START, parseHls],
  [/^\s*\{/, parseSabre],
];

/** Goes by the content, not the file's name. The bitrates come sorted, each once. */
export function parseManifest(text: string, file: string): Manifest {
  const parse = FORMATS.find(([start]) => start.test(text))?.[1];
  if (!parse) {
    const kind = likelyKindOf(text);
    const cause =
      text.trim() === ''
        ? 'is empty'
        : kind
          ? `seems to be ${kind}`
          : 'starts with none of <MPD, #EXTM3U and {';
    throw new InputError(
      `${file} ${cause}; name a DASH MPD, an HLS master playlist or a Sabre movie`,
    );
  }
  const manifest = parse(text, file);
  const bitrates = [...new Set(manifest.bitrates)].sort((a, b) => a - b);
  const excess =
    (bitrates.length > LIMITS.qualities &&
      `more than the limit of ${LIMITS.qualities} renditions`) ||
    (bitrates[bitrates.length - 1] > LIMITS.bitsPerSecond &&
      `a rendition above the limit of ${LIMITS.bitsPerSecond / 1e9} Gbit/s`) ||
    ((manifest.lengthSeconds ?? 0) > LIMITS.videoSeconds &&
      `a length above the limit of ${LIMITS.videoSeconds / 86400} days`);
  if (excess)
    throw new InputError(
      `${file} has ${excess}; correct it, or type the ladder into catalog.ladder`,
    );
  return { ...manifest, bitrates };
}

export function readManifest(path: string): Manifest {
  return parseManifest(readText(path), path);
}
