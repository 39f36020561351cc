// HLS playlists for fragmented MP4 that has none, so that one player does for every title.
import { urlPathOf } from '@cellcast/flute';

export const MASTER_PLAYLIST = 'master.m3u8';

export interface PlaylistPart {
  /** The name of its playlist. */
  name: string;
  codecs?: string;
  language?: string;
  resolution?: string;
  init?: string;
  segments: { path: string; seconds: number }[];
}

export interface PlaylistVariant extends PlaylistPart {
  bitsPerSecond: number;
}

const quotable = (text: string): string => text.replace(/["\p{Cc}]/gu, '');

function mediaPlaylist({ init, segments }: PlaylistPart): string[] {
  const longest = segments.reduce((most, { seconds }) => Math.max(most, seconds), 0);
  return [
    `#EXT-X-TARGETDURATION:${Math.ceil(longest)}`,
    '#EXT-X-PLAYLIST-TYPE:VOD',
    ...(init ? [`#EXT-X-MAP:URI="${urlPathOf(init)}"`] : []),
    ...segments.flatMap(({ path, seconds }) => [`#EXTINF:${seconds.toFixed(6)},`, urlPathOf(path)]),
    '#EXT-X-ENDLIST',
  ];
}

function masterPlaylist(variants: PlaylistVariant[], sounds: PlaylistPart[]): string[] {
  const media = sounds.map(({ name, language }, i) => {
    const spoken = language ? `,LANGUAGE="${quotable(language)}"` : '';
    return `#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="sound",NAME="sound ${i + 1}"${spoken},DEFAULT=${i === 0 ? 'YES' : 'NO'},URI="${name}"`;
  });
  const streams = variants.flatMap(({ name, bitsPerSecond, codecs, resolution }) => {
    const all = [...new Set([codecs, ...sounds.map((sound) => sound.codecs)])];
    const attributes = [
      `BANDWIDTH=${Math.ceil(bitsPerSecond)}`,
      resolution && `RESOLUTION=${resolution}`,
      all.every(Boolean) && `CODECS="${quotable(all.join())}"`,
      sounds.length > 0 && 'AUDIO="sound"',
    ];
    return [`#EXT-X-STREAM-INF:${attributes.filter(Boolean).join()}`, name];
  });
  return [...media, ...streams];
}

export function playlistsOf(
  variants: PlaylistVariant[],
  sounds: PlaylistPart[],
): [path: string, text: string][] {
  const text = (lines: string[]): string =>
    ['#EXTM3U', '#EXT-X-VERSION:7', ...lines, ''].join('\n');
  return [
    [MASTER_PLAYLIST, text(masterPlaylist(variants, sounds))],
    ...[...variants, ...sounds].map((part): [string, string] => [
      part.name,
      text(mediaPlaylist(part)),
    ]),
  ];
}
