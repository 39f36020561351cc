// A process that runs one `cellcast` command after another, so that the code is loaded and
// optimised once. A command has the real streams and signals, and ends when Node would have exited.
const { join } = require('node:path');
const { CLI, END } = require('./protocol.cjs');
require('./keep-threads.cjs');

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];
const ignore = () => undefined;
const write = (stream, text) => new Promise((resolve) => stream.write(text, resolve));

// The product remembers for a process's life which files it has read, so each command gets its own record.
const INPUTS = join(CLI, '../../../../libs/ingest/src/files/inputs.js');
let inputs;
const sharedInputs = require(INPUTS);
for (const name of Object.keys(sharedInputs))
  sharedInputs[name] = (...args) => inputs[name](...args);

function loadAnew(path) {
  const known = require.cache[path];
  Reflect.deleteProperty(require.cache, path);
  const loaded = require(path);
  if (known) require.cache[path] = known;
  return loaded;
}

// The product's background timers would have died with the process. Those of packages serve the next command.
const background = [];
const timers = Object.getPrototypeOf(setTimeout(ignore));
const { unref } = timers;
timers.unref = function () {
  if (new Error().stack.split('\n')[2]?.includes(join(CLI, '../../../..'))) background.push(this);
  return unref.call(this);
};

async function end() {
  background.splice(0).forEach(clearTimeout);
  // A signal that comes too late for its command must not end this process.
  for (const signal of SIGNALS) process.removeAllListeners(signal).on(signal, ignore);
  process.stdout.removeAllListeners('error');
  process.channel.ref();
  const mark = `${END}${process.exitCode ?? 0}\n`;
  process.exitCode = undefined;
  await Promise.all([write(process.stdout, mark), write(process.stderr, mark)]);
}

process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.on('message', ({ args, env, cwd }) => {
  for (const signal of SIGNALS) process.off(signal, ignore);
  for (const name of Object.keys(process.env)) Reflect.deleteProperty(process.env, name);
  Object.assign(process.env, env);
  process.chdir(cwd);
  process.argv = [process.execPath, CLI, ...args];
  process.channel.unref();
  process.once('beforeExit', end);
  inputs = loadAnew(INPUTS);
  loadAnew(CLI);
});
