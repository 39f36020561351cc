import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { fileError } from '@cellcast/ingest';
import { InputError } from '@cellcast/kit';

/** Where whole files are kept: the folder that was asked for, or a temporary one. */
export class TitleFolder {
  private readonly root: string;

  constructor(private readonly given: string | undefined) {
    if (given === '') throw new InputError('the name of the folder is empty; give a path');
    try {
      if (given !== undefined) mkdirSync(given, { recursive: true });
      this.root = realpathSync(given ?? mkdtempSync(join(tmpdir(), 'cellcast-receive-')));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST')
        throw new InputError(`${given} is a file; name a folder`);
      throw fileError(error, 'write', given ?? tmpdir());
    }
  }

  /** `path` has passed `isInnerPath`. The file appears whole or not at all, and no link leads it elsewhere. */
  save(path: string, bytes: Buffer): void {
    const names = path.split('/');
    const draft = join(this.root, `.cellcast-${randomUUID()}`);
    try {
      let folder = this.root;
      for (const name of names.slice(0, -1)) {
        mkdirSync(join(folder, name), { recursive: true });
        folder = realpathSync(join(folder, name));
        if (!folder.startsWith(join(this.root, sep)))
          throw new InputError(
            `${join(this.root, path)} is behind a link out of the folder; name an empty folder`,
          );
      }
      writeFileSync(draft, bytes);
      renameSync(draft, join(folder, names[names.length - 1]));
    } catch (error) {
      rmSync(draft, { force: true });
      throw fileError(error, 'write', join(this.root, path));
    }
  }

  read(path: string): Promise<Buffer> {
    return readFile(join(this.root, path));
  }

  discardIfTemporary(): void {
    if (this.given === undefined) rmSync(this.root, { recursive: true, force: true });
  }
}
