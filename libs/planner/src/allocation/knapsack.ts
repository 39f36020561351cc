export interface Choice {
  /** A whole number above 0. */
  weight: number;
  saving: number;
}

/** The choices of one item, of which at most one is taken. */
export interface Menu<C extends Choice> {
  /** No choice saves more. */
  ceiling: number;
  /** All the choices up to this weight that might be wanted. */
  choices(maxWeight: number): C[];
}

/** A menu that is worked out only as far as a price of weight makes it matter. */
class LazyMenu<C extends Choice> {
  choices: C[] = [];
  private explored = 0;

  constructor(
    readonly menu: Menu<C>,
    private readonly capacity: number,
  ) {}

  /** The best choice at a price; none that is unknown comes within `margin` of it. */
  best(price: number, margin = 0): C | undefined {
    for (;;) {
      let best: C | undefined;
      for (const choice of this.choices)
        if (profit(choice, price) > profit(best, price)) best = choice;
      const reach = Math.min(
        this.capacity,
        (this.menu.ceiling - profit(best, price) + margin) / price,
      );
      if (this.explored + 1 > reach) return best;
      this.explored = Math.min(
        this.capacity,
        Math.ceil(Math.min(1.25 * reach, 2 * this.explored + 1 + this.capacity / 200)),
      );
      this.choices = this.menu.choices(this.explored);
    }
  }
}

function profit(choice: Choice | undefined, price: number): number {
  return choice ? choice.saving - price * choice.weight : 0;
}

function weightOf(picks: readonly (Choice | undefined)[]): number {
  return picks.reduce((total, pick) => total + (pick?.weight ?? 0), 0);
}

/** Nearly the lowest price at which the items, each choosing for itself, fit. */
function clearingPrice<C extends Choice>(
  menus: LazyMenu<C>[],
  capacity: number,
  dearest: number,
): number {
  const fits = (price: number): boolean => {
    let weight = 0;
    return menus.every((menu) => (weight += menu.best(price)?.weight ?? 0) <= capacity);
  };
  let high = dearest;
  while (high > dearest * 1e-15 && fits(high / 2)) high /= 2;
  let low = high / 2;
  for (let i = 0; i < 14; i++) {
    const middle = (low + high) / 2;
    if (fits(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** Spends the weight that is left over, each time on the upgrade that saves most for it. */
function topUp<C extends Choice>(
  menus: LazyMenu<C>[],
  picks: (C | undefined)[],
  spare: number,
): void {
  const upgrades = menus.flatMap(({ choices }, item) => {
    const from = picks[item];
    return choices
      .map((to) => ({
        item,
        from,
        to,
        more: to.weight - (from?.weight ?? 0),
        gain: to.saving - (from?.saving ?? 0),
      }))
      .filter(({ more, gain }) => more > 0 && more <= spare && gain > 0);
  });
  for (const { item, from, to, more } of upgrades.sort(
    (a, b) => b.gain / b.more - a.gain / a.more,
  )) {
    if (picks[item] !== from || more > spare) continue;
    picks[item] = to;
    spare -= more;
  }
}

/** Equation (14) of HMSC as a multiple-choice knapsack. `undefined` among the choices is to take none. */
function bestByTable<C extends Choice>(
  items: (C | undefined)[][],
  capacity: number,
): (C | undefined)[] {
  let savings = new Float64Array(capacity + 1);
  let next = new Float64Array(capacity + 1);
  const taken = items.map((choices) => {
    const row = new Uint16Array(capacity + 1);
    next.fill(-Infinity);
    choices.forEach((choice, index) => {
      const { weight, saving } = choice ?? { weight: 0, saving: 0 };
      for (let room = weight; room <= capacity; room++) {
        const total = savings[room - weight] + saving;
        if (total > next[room]) {
          next[room] = total;
          row[room] = index;
        }
      }
    });
    [savings, next] = [next, savings];
    return row;
  });
  const picks: (C | undefined)[] = new Array<C | undefined>(items.length);
  for (let item = items.length - 1, room = capacity; item >= 0; item--) {
    picks[item] = items[item][taken[item][room]];
    room -= picks[item]?.weight ?? 0;
  }
  return picks;
}

/**
 * The exact optimum. A price of weight gives an upper bound (Lagrange) and a good answer; a choice that
 * loses more at that price than the gap between the two is in no better answer, and few are left for the table.
 */
export function solveKnapsack<C extends Choice>(
  items: readonly Menu<C>[],
  capacity: number,
): (C | undefined)[] {
  const dearest = items.reduce((most, { ceiling }) => Math.max(most, ceiling), 0);
  if (dearest <= 0 || capacity === 0) return items.map(() => undefined);
  const menus = items.map((menu) => new LazyMenu(menu, capacity));
  const price = clearingPrice(menus, capacity, dearest);

  const picks = menus.map((menu) => menu.best(price));
  const profits = picks.map((pick) => profit(pick, price));
  topUp(menus, picks, capacity - weightOf(picks));
  const loss = (item: number, choice: C | undefined): number =>
    profits[item] - profit(choice, price);
  const gap = picks.reduce(
    (total, pick, item) => total + loss(item, pick),
    price * (capacity - weightOf(picks)),
  );
  const margin = gap + 1e-12 * dearest;

  const open: { item: number; choices: (C | undefined)[] }[] = [];
  menus.forEach((menu, item) => {
    menu.best(price, margin);
    if (menu.choices.length === 0) return;
    const choices = [undefined, ...menu.choices].filter((choice) => loss(item, choice) <= margin);
    if (choices.length < 2) return;
    open.push({ item, choices });
    picks[item] = undefined;
  });
  const settled = bestByTable(
    open.map(({ choices }) => choices),
    capacity - weightOf(picks),
  );
  open.forEach(({ item }, i) => (picks[item] = settled[i]));
  return picks;
}
