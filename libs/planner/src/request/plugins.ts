import { type PluginPart, pluginPartsOf } from '@cellcast/kit';

interface NamedParts {
  delivery: { scheme: string };
  tiers?: { placement: string; eviction: string };
  players?: { rule: string };
}

/** The parts that a scenario, or an area's settings, take from plugins. */
export function pluginPartsFor({ delivery, tiers, players }: NamedParts): PluginPart[] {
  return pluginPartsOf({
    'delivery.scheme': delivery.scheme,
    'tiers.placement': tiers?.placement,
    'tiers.eviction': tiers?.eviction,
    'players.rule': players?.rule,
  });
}
