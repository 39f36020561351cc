import { realpathSync } from 'node:fs';

const inputs = new Set<string>();

function realPathOf(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/** Keeps any output of this process from replacing the file. Reading a file does this by itself. */
export function protectInput(path: string): void {
  const real = realPathOf(path);
  if (real !== undefined) inputs.add(real);
}

export function isInput(path: string): boolean {
  return inputs.has(realPathOf(path) ?? '');
}
