import { InputError } from './errors';
import { quoted } from './wording';

/** A value of a scenario key that a plugin supplies. */
export interface PluginPart {
  key: string;
  name: string;
  plugin: string;
}

/** By key and name. */
const loaded = new Map<string, PluginPart>();

function missing(key: string, name: string, plugin?: string): InputError {
  const source = plugin === undefined ? 'a plugin' : `the plugin ${quoted(plugin)}`;
  return new InputError(
    `${key}: ${quoted(name)} comes from ${source}, which is not loaded; give its file with --plugin`,
  );
}

/** What the values of one scenario key stand for: the built-in parts, and those of plugins. */
export class PartTable<Part> {
  private readonly parts: Map<string, Part>;

  /** `names` is every value of the key. It grows, so a schema that holds it takes the new ones. */
  constructor(
    readonly key: string,
    builtIn: Record<string, Part>,
    readonly names: string[] = Object.keys(builtIn),
  ) {
    this.parts = new Map(Object.entries(builtIn));
  }

  add(name: string, part: Part, plugin: string): void {
    this.parts.set(name, part);
    this.names.push(name);
    loaded.set(`${this.key}=${name}`, { key: this.key, name, plugin });
  }

  get(name: string): Part {
    const part = this.parts.get(name);
    if (!part) throw missing(this.key, name);
    return part;
  }
}

/** Those of these keys' values that come from plugins. */
export function pluginPartsOf(values: Record<string, string | undefined>): PluginPart[] {
  return [...loaded.values()].filter(({ key, name }) => values[key] === name);
}

/** Throws an InputError that names the first of these plugins that is not loaded. */
export function requirePlugins(parts: readonly PluginPart[] = []): void {
  for (const { key, name, plugin } of parts)
    if (!loaded.has(`${key}=${name}`)) throw missing(key, name, plugin);
}
