const swc = require('@swc/jest');
const { PLAIN_EXPORTS } = require('../../libs/plain-exports.cjs');

const LIBRARY_INDEX = /[\\/]libs[\\/][\w-]+[\\/]src[\\/]index\.ts$/;

/** SWC, with the libraries' exports as the build leaves them. */
exports.createTransformer = (options) => {
  const inner = swc.createTransformer(options);
  return {
    ...inner,
    process: (source, path, config) =>
      inner.process(LIBRARY_INDEX.test(path) ? source + PLAIN_EXPORTS : source, path, config),
  };
};
