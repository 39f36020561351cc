// Lets Node's own `require` load the libraries' TypeScript.
const Module = require('node:module');
const { join } = require('node:path');
const { transformFileSync } = require('@swc/core');

const jsc = (exports.jsc = {
  target: 'es2022',
  parser: { syntax: 'typescript', decorators: true },
  transform: { legacyDecorator: true, decoratorMetadata: true },
});

process.setSourceMapsEnabled(true);

require.extensions['.ts'] = (loaded, path) => {
  const options = { jsc, module: { type: 'commonjs' }, sourceMaps: 'inline', swcrc: false };
  loaded.require = (name) =>
    Module.prototype.require.call(
      loaded,
      name.replace(/^@cellcast\/(.*)/, (_, library) =>
        join(__dirname, '../../libs', library, 'src'),
      ),
    );
  loaded._compile(transformFileSync(path, options).code, path);
  // SWC exports getters, and V8 cannot inline a call through one.
  loaded.exports = Object.defineProperty({ ...loaded.exports }, '__esModule', { value: true });
};
