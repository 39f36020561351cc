import type { FoundPart, TitleFiles } from '@cellcast/ingest';
import { MASTER_PLAYLIST, type PlaylistPart, playlistsOf } from './common/playlists';
import type { TitleDocument, TitleDocuments } from './common/title';

function playlistPartOf(
  { segments, codecs, language, resolution }: FoundPart,
  name: string,
): PlaylistPart {
  const played = segments.filter(({ seconds }) => seconds > 0);
  return { name, codecs, language, resolution, init: segments[0].init?.path, segments: played };
}

function playlistsFor({ renditions }: TitleFiles, levels: readonly number[]): [string, string][] {
  const variants = levels.map((level) => ({
    ...playlistPartOf(renditions[level - 1].parts[0], `picture-${level}.m3u8`),
    bitsPerSecond: renditions[level - 1].peakBitsPerSecond,
  }));
  const sounds = renditions[levels[0] - 1].parts.filter(({ kind }) => kind === 'audio');
  return playlistsOf(
    variants,
    sounds.map((part, i) => playlistPartOf(part, `sound-${i + 1}.m3u8`)),
  );
}

/** They list only these levels, so that a player asks for nothing else. */
export function fileDocumentsOf(title: TitleFiles, levels: readonly number[]): TitleDocuments {
  const { folder, format, keeping, renditions } = title;
  const parts = levels.flatMap((level) => renditions[level - 1].parts);
  const manifest = folder.manifestName;
  const byPath = new Map<string, TitleDocument>();
  byPath.set(manifest, {
    bytes: Buffer.from(keeping(new Set(parts.map(({ id }) => id)))),
    isExtra: false,
  });
  for (const path of new Set(parts.flatMap(({ documents }) => documents)))
    byPath.set(path, { bytes: folder.read(path), isExtra: false });
  if (format === 'hls') return { manifest, playlist: manifest, byPath };
  // HLS has no place for WebM.
  if (parts.some(({ segments }) => /\.webm$/i.test(segments[0].path))) return { manifest, byPath };
  for (const [path, text] of playlistsFor(title, levels))
    if (!byPath.has(path)) byPath.set(path, { bytes: Buffer.from(text), isExtra: true });
  return { manifest, playlist: MASTER_PLAYLIST, byPath };
}
