import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';

const inputs = new Set<string>();
let uses: FileUses | undefined;

/** By path: whether the file's content was read, or only its size. */
export type FileUses = Map<string, 'content' | 'size'>;

function realPathOf(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/** Keeps any output of this process from replacing the file. Reading a file does this by itself. */
export function protectInput(path: string): void {
  noteUse(path, 'content');
  const real = realPathOf(path);
  if (real !== undefined) inputs.add(real);
}

export function isInput(path: string): boolean {
  return inputs.has(realPathOf(path) ?? '');
}

export function noteUse(path: string, use: 'content' | 'size'): void {
  if (uses && uses.get(resolve(path)) !== 'content') uses.set(resolve(path), use);
}

/** The files that `work` reads. Only one such call may run at a time. */
export async function filesUsedBy(work: () => Promise<unknown>): Promise<FileUses> {
  const own: FileUses = (uses = new Map());
  try {
    await work();
    return own;
  } finally {
    uses = undefined;
  }
}
