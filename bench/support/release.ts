import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The commit of the last release. */
export const RELEASE = 'cbf0527';

/** Of the release's speed. */
export const WITHIN_A_TENTH = 0.9;

const ROOT = join(__dirname, '../../..');

/** Builds the release from this repository's history, and hands over its command. */
export async function withRelease<T>(use: (cli: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'cellcast-release-'));
  try {
    const archive = join(folder, 'source.tar');
    execFileSync('git', ['archive', '--output', archive, RELEASE], { cwd: ROOT });
    execFileSync('tar', ['-xf', archive], { cwd: folder });
    execFileSync('npm', ['ci', '--ignore-scripts', '--prefer-offline'], { cwd: folder });
    execFileSync('npm', ['run', 'build'], { cwd: folder });
    return await use(join(folder, 'dist/apps/cli/src/main.js'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
