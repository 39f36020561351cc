const { default: Sequencer } = require('@jest/test-sequencer');

const SLOWEST = /\/test\/(area-search|install|serve-durability|receive|dashboard|blocking)\./;
const rank = ({ path }) => (SLOWEST.test(path) ? 0 : /\/test\/[^/]+$/.test(path) ? 1 : 2);

/** Without an earlier run's times Jest goes by file size, and may leave a long file for the end. */
module.exports = class extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((a, b) => rank(a) - rank(b));
  }
};
