// Threads that plan and simulate are slow to start, so a command takes over those of the one before.
const path = require.resolve('piscina');
const { Piscina } = require(path);

/** By their options. */
const kept = new Map();

/** A sweep's thread remembers the workload that it last read, and a test may rewrite that file. */
const readsFiles = ({ scenario }) => /[\\/]/.test(JSON.stringify(scenario ?? ''));

class Pool {
  #tasks = 0;
  #isClean = true;

  constructor(options) {
    this.key = JSON.stringify(options);
    this.threads = kept.get(this.key) ?? new Piscina(options);
    kept.delete(this.key);
  }

  run(task, options) {
    this.#isClean &&= !readsFiles(task);
    this.#tasks++;
    return this.threads.run(task, options).finally(() => this.#tasks--);
  }

  async destroy() {
    const { key, threads } = this;
    // The next owner may have them by now.
    if (this.isDestroyed) return;
    this.isDestroyed = true;
    if (this.#tasks > 0 || !this.#isClean || kept.has(key)) await threads.destroy();
    else kept.set(key, threads);
  }
}

require.cache[path].exports = { Piscina: Pool };
