// CLOCK (Corbató, 1968): evicts the oldest unit, but gives one that has been hit a second chance.
//
//   npx cellcast cache --plugin examples/plugins/clock.js --set tiers.eviction=clock

/** @type {import('cellcast').Plugin} */
module.exports = {
  evictions: {
    clock() {
      // By slot, the oldest first: whether it has been hit since the hand last passed.
      const wasHit = new Map();
      return {
        inserted: (slot) => wasHit.set(slot, false),
        touched: (slot) => wasHit.set(slot, true),
        evict() {
          for (;;) {
            const [[slot, hit]] = wasHit;
            wasHit.delete(slot);
            if (!hit) return slot;
            wasHit.set(slot, false);
          }
        },
        slots: () => [...wasHit.keys()],
        snapshot: () => [...wasHit.values()],
        restore: (hits) => [...wasHit.keys()].forEach((slot, i) => wasHit.set(slot, hits[i])),
      };
    },
  },
};
