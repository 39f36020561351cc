import { OutputFile } from '@cellcast/ingest';
import { InputError } from '@cellcast/kit';
import { note, printResult } from './output';

/** Runs `work` and prints its warnings and result. The page's file is opened first, so that a bad path fails at once. */
export async function printWithPage<T extends { warnings: string[] }>(
  { html, json }: { html?: string; json?: boolean },
  asText: (result: T) => string,
  work: () => Promise<{ result: T; page(): string }>,
): Promise<void> {
  if (html === '-' && json)
    throw new InputError('two outputs would go to one place; give --html a file');
  const file = html === undefined ? undefined : new OutputFile(html);
  try {
    const { result, page } = await work();
    result.warnings.forEach(note);
    file?.commit(page());
    if (html !== '-') printResult(result, json, asText);
  } finally {
    file?.discard();
  }
}
