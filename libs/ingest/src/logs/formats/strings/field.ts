/** A variable of a format string. */
export interface LogField {
  /** The column's header: a role's name, where the variable has a role. */
  name: string;
  /** What it matches, where that is more than the text up to the next fixed character. */
  pattern?: string;
}

/** Fixed text, or a variable. */
export type FormatPart = string | LogField;

export const REQUEST_LINE = String.raw`[A-Z]+ [^\s"]+(?: HTTP/[\d.]+)?`;
export const LOCAL_TIME = String.raw`\d+/\w+/[\d:.]+(?: [+-]\d{4})?`;
export const PATH = String.raw`[^\s?"]*`;
export const HOST = String.raw`[^\s/:"]*`;
