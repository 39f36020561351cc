import { z } from 'zod';

/** As `z.enum`, for a list that plugins may add to after the schema is made. */
export function partName(names: readonly string[]): z.ZodType<string, string> {
  return z
    .unknown()
    .check(({ value: input, issues }) => {
      if (!names.includes(input as string))
        issues.push({ code: 'invalid_value', values: [...names], input, takesPlugins: true });
    })
    .meta({ type: 'string', enum: names }) as z.ZodType<string, string>;
}
