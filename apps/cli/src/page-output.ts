import { OutputFile } from '@cellcast/ingest';
import { InputError } from '@cellcast/kit';
import { note, printResult } from './output';

/** Opens the files that are named, and afterwards discards those that `work` has not committed. */
export async function withOutputs(
  paths: (string | undefined)[],
  work: (files: (OutputFile | undefined)[]) => Promise<void>,
): Promise<void> {
  const files: (OutputFile | undefined)[] = [];
  try {
    for (const path of paths) files.push(path === undefined ? undefined : new OutputFile(path));
    await work(files);
  } finally {
    for (const file of files) file?.discard();
  }
}

/** Runs `work` and prints its warnings and result. The page's file is opened first, so that a bad path fails at once. */
export async function printWithPage<T extends { warnings: string[] }>(
  { html, json }: { html?: string; json?: boolean },
  asText: (result: T) => string,
  work: () => Promise<{ result: T; page(): string }>,
): Promise<void> {
  if (html === '-' && json)
    throw new InputError('two outputs would go to one place; give --html a file');
  await withOutputs([html], async ([file]) => {
    const { result, page } = await work();
    result.warnings.forEach(note);
    file?.commit(page());
    if (html !== '-') printResult(result, json, asText);
  });
}
