import type { Command } from 'commander';
import { BLOCKING_RANGE, blockingTarget, PRECISION_RANGE, searchPrecision } from '@cellcast/sweep';
import { quantityFlag } from './flags';

/** Gives a command the options of a capacity search. */
export function withSearchFlags(command: Command): Command {
  return command
    .option(
      '--blocking <share>',
      'for capacity: the share of requests that may be blocked (default: 1%)',
      quantityFlag(blockingTarget, () => true, `a share ${BLOCKING_RANGE}, such as 1%`),
    )
    .option(
      '--precision <share>',
      'for capacity: stop when the 95% interval is within this (default: 2%)',
      quantityFlag(searchPrecision, () => true, `a share ${PRECISION_RANGE}`),
    );
}
