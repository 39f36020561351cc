import { statSync } from 'node:fs';
import { scenarioSchema } from '@cellcast/scenario';
import { decodeText, isGzip } from '../files/encoding';
import { fileChunks, STANDARD_INPUT } from '../files/text';
import { isZstd } from '../files/zstd';
import { PLAYLIST_START } from '../manifests/hls';
import { isOracleGeneral } from '../tables/oracle-general';

const SCENARIO_START = /^\s*(---|\{\s*\}|(\{\s*)?"?(\$schema|[a-z]+)"?\s*:(\s|$))/;

/** An object that has a list of records, and none of a scenario's sections. */
function isJsonAnswer(start: string): boolean {
  const sections = Object.keys(scenarioSchema.shape).join('|');
  const hasSection = new RegExp(
    `^\\s*\\{\\s*"(\\$schema|${sections})"|"(catalog|demand|delivery|tiers|areas|faults)"\\s*:\\s*[{[]`,
  );
  return /^\s*\{[^]*?:\s*\[\s*[{[]/.test(start) && !hasSection.test(start);
}

function firstBytes(path: string): Buffer {
  try {
    // Looking into a pipe would use its bytes up.
    if (statSync(path).isFile()) for (const chunk of fileChunks(path)) return chunk;
  } catch {
    // The reader that gets the file names the error.
  }
  return Buffer.alloc(0);
}

/** The scenario key that reads a file of this kind; undefined for a scenario itself. */
export function keyReadingFile(path: string): 'demand.trace' | 'catalog.manifest' | undefined {
  if (/\.ya?ml$/i.test(path)) return undefined;
  if (/\.(mpd|m3u8?)$/i.test(path)) return 'catalog.manifest';
  if (path === STANDARD_INPUT || /\.(csv|tsv|jsonl|ndjson|log|gz|zst)$/i.test(path))
    return 'demand.trace';
  const bytes = firstBytes(path);
  if (isZstd(bytes) || isOracleGeneral(bytes)) return 'demand.trace';
  const start = isGzip(bytes) ? '' : decodeText(bytes, path);
  if (/^\s*<|"bitrates_kbps"/.test(start) || PLAYLIST_START.test(start)) return 'catalog.manifest';
  const isJsonLines = /\}\r?\n\{/.test(start);
  const isScenario = /\.json$/i.test(path)
    ? !/^\s*\[/.test(start)
    : SCENARIO_START.test(start.replace(/^ *#.*/gm, ''));
  return isScenario && !isJsonLines && !isJsonAnswer(start) ? undefined : 'demand.trace';
}
