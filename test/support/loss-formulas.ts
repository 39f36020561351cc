/** Erlang's B formula, by its recursion. */
export function erlangBlocking(erlangs: number, circuits: number) {
  let blocking = 1;
  for (let n = 1; n <= circuits; n++) blocking = (erlangs * blocking) / (n + erlangs * blocking);
  return blocking;
}

/** Kaufman and Roberts: the share of all requests that is blocked, where each class needs `units`. */
export function kaufmanRobertsBlocking(
  erlangs: number,
  classes: { share: number; units: number }[],
  capacity: number,
) {
  const weights = [1];
  for (let busy = 1; busy <= capacity; busy++) {
    const inflow = classes.map(
      ({ share, units }) => erlangs * share * units * (weights[busy - units] ?? 0),
    );
    weights[busy] = inflow.reduce((a, b) => a + b) / busy;
  }
  const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
  const blocked = classes.map(
    ({ share, units }) => share * sum(weights.slice(Math.max(0, capacity - units + 1))),
  );
  return sum(blocked) / sum(weights);
}

/** The load at which a rising `blockingAt` meets the target. */
export function loadAt(target: number, blockingAt: (erlangs: number) => number) {
  let [low, high] = [0, 400];
  while (high - low > 1e-4) {
    if (blockingAt((low + high) / 2) > target) high = (low + high) / 2;
    else low = (low + high) / 2;
  }
  return low;
}
