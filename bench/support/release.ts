import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The commit of the last release. */
export const RELEASE = '1c09ab5';

const ROOT = join(__dirname, '../../..');

/** Builds the release from this repository's history, and hands over its command. */
export async function withRelease<T>(use: (cli: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'cellcast-release-'));
  try {
    const archive = join(folder, 'source.tar');
    execFileSync('git', ['archive', '--output', archive, RELEASE], { cwd: ROOT });
    execFileSync('tar', ['-xf', archive], { cwd: folder });
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
    execFileSync('npm', ['run', 'build'], { cwd: folder });
    return await use(join(folder, 'dist/apps/cli/src/main.js'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
