import { execFile, execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { launch } from './cli';

export const md5 = (bytes: Buffer) => createHash('md5').update(bytes).digest('base64');

/** Each file's digest, by its path in the folder. */
export function digestsIn(folder: string) {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return Object.fromEntries(
    paths
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path, md5(readFileSync(join(folder, path)))]),
  );
}

/** A DASH title with sound, in segments of 1 s. Its second half takes about twice the rate of its first. */
export function encodeTitle(folder: string, seconds: number) {
  mkdirSync(folder);
  const picture = `testsrc2=s=320x180:r=25:d=${seconds},noise=alls=12:allf=t:enable='gte(t,${seconds / 2})'`;
  const args = `-v error -f lavfi -i ${picture} -f lavfi -i sine=r=48000:d=${seconds} -c:v libx264 -preset veryfast -crf 24 -g 25 -keyint_min 25 -sc_threshold 0 -c:a aac -b:a 48k -f dash -seg_duration 1 -use_timeline 0 manifest.mpd`;
  execFileSync('ffmpeg', args.split(' '), { cwd: folder });
  return join(folder, 'manifest.mpd');
}

/** The digest of each picture that ffmpeg decodes. Its DASH reader complains at the end of any title, but its decoder must not. */
export async function framesOf(input: string) {
  const args = ['-v', 'error', '-i', input, '-map', '0:v:0', '-f', 'framemd5', '-'];
  const { stdout, stderr } = await promisify(execFile)('ffmpeg', args, { timeout: 100_000 });
  expect(stderr).not.toMatch(/h264|decod/);
  return stdout.split('\n').flatMap((line) => /^0,.* ([\da-f]{32})$/.exec(line)?.[1] ?? []);
}

/** An HLS media playlist of segments with these sizes, whose bytes are not video. */
export function writePlaylist(folder: string, sizes: number[], segmentSeconds = 2) {
  mkdirSync(folder, { recursive: true });
  const lines = sizes.map((bytes, k) => {
    writeFileSync(
      join(folder, `s${k}.ts`),
      createHash('shake128', { outputLength: bytes }).update(`${k}`).digest(),
    );
    return `#EXTINF:${segmentSeconds},\ns${k}.ts\n`;
  });
  writeFileSync(
    join(folder, 'index.m3u8'),
    `#EXTM3U\n#EXT-X-TARGETDURATION:6\n${lines.join('')}#EXT-X-ENDLIST\n`,
  );
  return join(folder, 'index.m3u8');
}

/** Starts `cellcast receive --json`. It allows for a delay, since other tests share the processor. */
export function receive(url: string, flags: string[] = [], video = 'v1', env: object = {}) {
  const args = ['receive', url, video, '--json', '--delay', '1s', ...flags];
  const run = launch(args, { env, timeoutMs: 100_000 });
  const ended = run.result().then(({ status, stdout, stderr }) => ({
    status,
    stderr,
    ...JSON.parse(stdout || '{}'),
  }));
  return { run, ended };
}
