import type { Highs } from 'highs';
import type { Solver } from '@cellcast/cache';

let loading: Promise<Highs> | undefined;

/** HiGHS is loaded when it is first needed. Its time limit is on the wall clock. */
export const solveWithHighs: Solver = async ({ text, start, timeLimitSeconds, relativeGap }) => {
  const highs = await (loading ??= import('highs').then(({ default: load }) => load()));
  return highs.withModel({ format: 'lp', data: text }, (model) => {
    model.options.set({
      output_flag: false,
      time_limit: timeLimitSeconds,
      mip_rel_gap: relativeGap,
    });
    const names = [...start.keys()];
    const indices = names.map((name) => model.getColByName(name));
    model.setSolution({ indices, values: [...start.values()] });
    model.run();
    const gap = Number(model.info.get('mip_gap'));
    if (!Number.isFinite(gap)) return undefined;
    const { colValue } = model.getSolution();
    return { values: new Map(names.map((name, i) => [name, colValue[indices[i]]])), gap };
  });
};
