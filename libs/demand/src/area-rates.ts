import { InputError, sum, sumOf } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import type { Workload } from './workload';
import { zipfShares } from './zipf';

/** For each area, the mean requests a second for each video. */
export function areaRates({ areas }: Scenario, { rates }: Workload): number[][] {
  const totalWeight = sumOf(areas, (area) => area.weight);
  if (totalWeight === 0)
    throw new InputError('areas: every weight is 0; give one a weight above 0');
  const totalRate = sum(rates);
  return areas.map(({ weight, zipf }) =>
    (zipf === undefined ? rates : zipfShares(rates.length, zipf).map((s) => s * totalRate)).map(
      (rate) => (rate * weight) / totalWeight,
    ),
  );
}
