// `export *` compiles to getters, and V8 cannot inline a call that goes through one. This line gives a
// library's index the values themselves, which never change once it is loaded. Jest adds it too.
const { appendFileSync, readdirSync } = require('node:fs');

// Assigning to `module.exports` by name would hide the exports from an ES module that imports them.
exports.PLAIN_EXPORTS = `\nObject.assign(module, { exports: Object.defineProperty({ ...exports }, '__esModule', { value: true }) });\n`;

if (require.main === module) {
  for (const library of readdirSync('dist/libs'))
    appendFileSync(`dist/libs/${library}/src/index.js`, exports.PLAIN_EXPORTS);
}
