const swc = require('@swc/jest');
const { PLAIN_EXPORTS } = require('../../libs/plain-exports.cjs');

const LIBRARY_SOURCE = /[\\/]libs[\\/][\w-]+[\\/]src[\\/].*(?<!spec)\.ts$/;

/** SWC, with plain exports for the libraries: SWC compiles every export to a getter. */
exports.createTransformer = (options) => {
  const inner = swc.createTransformer(options);
  return {
    ...inner,
    process: (source, path, config) =>
      inner.process(LIBRARY_SOURCE.test(path) ? source + PLAIN_EXPORTS : source, path, config),
  };
};
