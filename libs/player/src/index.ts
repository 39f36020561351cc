import { PartTable } from '@cellcast/kit';
import type { BitrateRule, RuleContext } from './bitrate-rule';
import { bola } from './bola';
import { festive } from './festive';
import { BITRATE_RULES } from './settings';

export * from './bitrate-rule';
export * from './settings';

export const RULES = new PartTable<(context: RuleContext) => BitrateRule>(
  'players.rule',
  { festive, bola },
  BITRATE_RULES,
);
