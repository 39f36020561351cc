import { types } from 'node:util';
import { InputError, isInputError, listed, printable, typeNameOf } from '@cellcast/kit';

type Callable = (...given: never[]) => unknown;

const MOST_TOLD = 300;

/** What was thrown, and the file and line that threw it. */
function described(thrown: unknown): string {
  const { message = String(thrown), stack = '' } = Object(thrown) as Error;
  const place = /^ +at .*?([^/\\( ]+:\d+):\d+\)?$/m.exec(stack)?.[1];
  return printable(`${message.split('\n')[0]}${place ? ` (${place})` : ''}`, MOST_TOLD);
}

/** A plugin's function whose failures name its part. Unnoticed, a promise would pass for no answer. */
export function guarded<Fn extends Callable>(what: string, call: Fn): Fn {
  return ((...given: never[]): unknown => {
    let answer: unknown;
    try {
      answer = call(...given);
    } catch (error) {
      if (isInputError(error)) throw error;
      throw new InputError(`${what} failed: ${described(error)}`, { cause: error });
    }
    if (!types.isPromise(answer)) return answer;
    // The error below tells of it, so its own rejection must not end the process.
    answer.catch(() => undefined);
    throw new InputError(`${what} answered with a promise; a plugin's functions cannot be async`);
  }) as Fn;
}

/** JSON would write a Map as {} and NaN as null, which would show only after a restart. */
function asJson(state: unknown): unknown {
  const text = JSON.stringify(state ?? null, function (this: Record<string, unknown>, key, value) {
    const own = this[key];
    const kind = typeNameOf(own);
    if (
      kind === 'Number'
        ? Number.isFinite(own)
        : /^(Object|Array|String|Boolean|Null|Undefined)$/.test(kind)
    )
      return value;
    throw new Error(`a snapshot must be JSON data, not ${kind === 'Number' ? own : `a ${kind}`}`);
  });
  return JSON.parse(text);
}

/** Makes a plugin's object, and answers with its methods, each guarded. */
export function madeBy<Made extends object>(
  what: string,
  make: () => Made,
  needed: (keyof Made & string)[],
  optional: string[] = [],
): Made {
  const made = guarded(what, make)() as Record<string, Callable> | undefined;
  const has = (name: string): boolean => typeof made?.[name] === 'function';
  if (!made || !needed.every(has))
    throw new InputError(`${what} must return an object with ${listed(needed, 'and')}`);
  const methods = [...needed, ...optional, 'snapshot', 'restore'].filter(has).map((name) => {
    const method =
      name === 'snapshot' ? (): unknown => asJson(made.snapshot()) : made[name].bind(made);
    return [name, guarded(`${what}: ${name}`, method)];
  });
  return Object.fromEntries(methods) as Made;
}
