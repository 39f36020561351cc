const { join } = require('node:path');

exports.CLI = join(__dirname, '../../../dist/apps/cli/src/main.js');
/** A host writes this on both streams after a command, and then the exit code and a new line. */
exports.END = '\0ended with ';
