// A step of the build. tsc compiles `export *` to getters, and V8 cannot inline a call that goes through
// one. This gives each library's index the values themselves, which never change once it is loaded.
const { appendFileSync, readdirSync } = require('node:fs');

// Assigning to `module.exports` by name would hide the exports from an ES module that imports them.
const PLAIN = `Object.assign(module, { exports: Object.defineProperty({ ...exports }, '__esModule', { value: true }) });\n`;

for (const library of readdirSync('dist/libs'))
  appendFileSync(`dist/libs/${library}/src/index.js`, PLAIN);
