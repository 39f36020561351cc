// Lets a test wait for a hosted command as it would for `spawnSync`: a thread talks to the host meanwhile.
const threads = require('node:worker_threads');
const { launch } = require('./launch.cjs');

if (threads.workerData?.answers) {
  const { answers, done } = threads.workerData;
  answers.on('message', async ([args, options]) => {
    answers.postMessage(await launch(args, options).result());
    Atomics.store(done, 0, 1);
    Atomics.notify(done, 0);
  });
}

const done = new Int32Array(new SharedArrayBuffer(4));
let port;

exports.runToEnd = (args, options) => {
  if (!port) {
    const { port1, port2: answers } = new threads.MessageChannel();
    const workerData = { answers, done };
    new threads.Worker(__filename, { workerData, transferList: [answers] }).unref();
    port = port1;
  }
  Atomics.store(done, 0, 0);
  port.postMessage([args, options]);
  if (Atomics.wait(done, 0, 0, options.timeoutMs + 10_000) === 'timed-out')
    throw new Error(`cellcast ${args.join(' ')} gave no answer`);
  return threads.receiveMessageOnPort(port).message;
};
