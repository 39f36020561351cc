const { TestEnvironment } = require('jest-environment-node');
require('./sources.cjs');

/** Lends tests Node's own `require`. What it loads runs outside the sandbox, and stays for the next file. */
module.exports = class extends TestEnvironment {
  constructor(...args) {
    super(...args);
    this.global.requireOutside = require;
  }
};
