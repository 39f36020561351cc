const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { TestEnvironment } = require('jest-environment-node');
require('./sources.cjs');

const OWN = ['libs', 'dist'].map((folder) => join(__dirname, '../..', folder));

/** Takes the project's modules out of Node's cache, and answers with them. */
function unload() {
  const own = Object.entries(require.cache).filter(([path]) =>
    OWN.some((folder) => path.startsWith(folder)),
  );
  for (const [path] of own) Reflect.deleteProperty(require.cache, path);
  return Object.fromEntries(own);
}

/** Lends tests Node's own `require`. What it loads runs outside the sandbox, and stays for the next file. */
module.exports = class extends TestEnvironment {
  constructor(config, context) {
    super(config, context);
    this.global.requireOutside = require;
    // A plugin cannot be unloaded, so a file that loads one gets libraries of its own.
    if (/loadPlugin/.test(readFileSync(context.testPath, 'utf8'))) this.setAside = unload();
  }

  async teardown() {
    if (this.setAside) {
      unload();
      Object.assign(require.cache, this.setAside);
    }
    await super.teardown();
  }
};
