// The planning threads hold no state and are slow to start, so a controller takes over those of the one before.
const path = require.resolve('piscina');
const { Piscina } = require(path);

let planners;

function Pool(options) {
  if (!options.filename.endsWith('plan-thread.js')) return new Piscina(options);
  planners ??= Object.assign(new Piscina(options), { destroy: async () => undefined });
  return planners;
}

require.cache[path].exports = { Piscina: Pool };
