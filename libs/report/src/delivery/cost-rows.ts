import { formatNumber, formatPercent } from '@cellcast/kit';
import type { Savings } from '@cellcast/planner';

const BOUND_METHODS = {
  formula: 'by formula',
  hindsight: 'exact, in hindsight',
  'hindsight-grid': 'in hindsight, on a grid that errs low',
};

/** Says how a cost stands to another, such as "12.0% below". */
function against(cost: number | null, other: number): string {
  if (cost === null || other === 0) return '';
  return `the cost is ${formatPercent(Math.abs(cost / other - 1))} ${cost > other ? 'above' : 'below'}`;
}

function savingRows(
  savings: Savings | null | undefined,
  unicastCost: number,
  withShares: boolean,
): string[][] {
  if (!savings || unicastCost === 0) return [];
  return (['multicast', 'cache'] as const).map((part) => [
    part === 'cache' ? '  Saved by caches' : '  Saved by multicast',
    formatNumber(savings[part]),
    withShares ? `${formatPercent(savings[part] / unicastCost)} of plain unicast's cost` : '',
  ]);
}

/** The two yardsticks of every cost. A `caveat` takes the place of the praise for a saving. */
export function yardstickRows(
  result: {
    cost: number | null;
    unicastCost: number;
    savings?: Savings | null;
    lowerBound: number;
    lowerBoundMethod: keyof typeof BOUND_METHODS;
  },
  caveat?: string,
): string[][] {
  const { cost, unicastCost, savings, lowerBound, lowerBoundMethod } = result;
  const isLoose = cost !== null && lowerBound > 0 && cost > 3 * lowerBound;
  return [
    ['Plain unicast', formatNumber(unicastCost), caveat ?? against(cost, unicastCost)],
    ...savingRows(savings, unicastCost, !caveat),
    [
      'Lower bound',
      formatNumber(lowerBound),
      [
        BOUND_METHODS[lowerBoundMethod],
        isLoose
          ? 'loose here, as it ignores channel limits and joins all caches'
          : against(cost, lowerBound),
      ]
        .filter(Boolean)
        .join('; '),
    ],
  ];
}

export function mbpsText(mbps: number): string {
  return `${formatNumber(mbps)} Mbit/s`;
}

export const SAVING_IN_DOUBT = 'The saving is in doubt: the input may be misread';
