const { join, relative } = require('node:path');
const swc = require('@swc/jest');
const { jsc } = require('./sources.cjs');

const ROOT = join(__dirname, '../..');
const LIBRARY = /^libs[\\/].*(?<!\.spec)\.ts$/;

/**
 * Jest's sandbox loads all code anew for each test file, and slows it down. So the libraries run
 * outside it, from their source or from the build. Only a run with `--coverage` keeps them inside.
 */
exports.createTransformer = ({ built }) => {
  const inside = swc.createTransformer({ jsc });
  const stubFor = (path, { instrument, collectCoverage }) => {
    // The sandbox cannot load the ES module behind that file.
    if (path.endsWith('.js')) return `module.exports = requireOutside(${JSON.stringify(path)});`;
    const own = relative(ROOT, path);
    if (!LIBRARY.test(own) || (!built && (instrument || collectCoverage))) return undefined;
    const target = built ? join(ROOT, 'dist', own.replace(/ts$/, 'js')) : path;
    return `module.exports = requireOutside(${JSON.stringify(target)});`;
  };
  return {
    ...inside,
    getCacheKey: (source, path, options) =>
      inside.getCacheKey(stubFor(path, options) ?? source, path, options),
    process(source, path, options) {
      const code = stubFor(path, options);
      return code ? { code } : inside.process(source, path, options);
    },
  };
};
