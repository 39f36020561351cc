import { z } from 'zod';

// The parts of answers that several routes share. Later releases may add fields to any answer.

/** A loose object's type takes any other key, which no interface could satisfy. */
type NamedFields<T> = T extends readonly (infer Item)[]
  ? NamedFields<Item>[]
  : T extends object
    ? { [Key in keyof T as string extends Key ? never : Key]: NamedFields<T[Key]> }
    : T;

/** The type of the answers that a schema describes. */
export type DocumentOf<Schema extends z.ZodType> = NamedFields<z.output<Schema>>;

export const number = (description: string): z.ZodNumber => z.number().describe(description);
export const text = (description: string): z.ZodString => z.string().describe(description);
export const clock = (what: string): z.ZodNumber =>
  number(`${what}, in seconds on the area's clock`);

export function numbers<Name extends string>(...names: Name[]): Record<Name, z.ZodNumber> {
  return Object.fromEntries(names.map((name) => [name, z.number()])) as Record<Name, z.ZodNumber>;
}

/** A client takes any `code`, since later releases add to them. */
export const anyProblem = z.looseObject({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: text('The place, the cause and the fix'),
  code: z.string(),
  blocked: z
    .boolean()
    .optional()
    .describe('The request was sound, and the network could not carry it'),
});
export type ProblemDocument = DocumentOf<typeof anyProblem>;

export const paging = {
  total: z.int(),
  next: z.string().nullable().describe('The cursor of the next page; null on the last'),
};

type PageFields<Item extends z.ZodType> = { items: z.ZodArray<Item> } & typeof paging;

export function pageFields<Item extends z.ZodType>(item: Item): PageFields<Item> {
  return { items: z.array(item), ...paging };
}

export function page<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<PageFields<Item>, z.core.$loose> {
  return z.looseObject(pageFields(item));
}
