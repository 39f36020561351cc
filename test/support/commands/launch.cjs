// Runs the built `cellcast` in a host that an earlier command has left, since a start costs more than most commands.
// FRESH=1 gives every command a new process.
const { fork, spawn } = require('node:child_process');
const { EventEmitter } = require('node:events');
const { getPriority, setPriority } = require('node:os');
const { join } = require('node:path');
const { CLI, END } = require('./protocol.cjs');

const STREAMS = ['stdout', 'stderr'];
const MOST_IDLE = 12;
/** Node reads these only as it starts. */
const START_UP = /^(NODE_|TZ$|LC_|LANG)/;
/** The latest first. */
const idle = [];

function hold(host, isHeld) {
  for (const handle of [host, host.channel, host.stdout, host.stderr])
    handle?.[isHeld ? 'ref' : 'unref']();
}

function hostFor(command) {
  const knowing = idle.findIndex(({ commands }) => commands.has(command));
  let [host] = idle.splice(Math.max(0, knowing), 1);
  if (!host) {
    const stdio = ['ignore', 'pipe', 'pipe', 'ipc'];
    host = fork(join(__dirname, 'host.cjs'), { stdio, execArgv: ['--max-semi-space-size=32'] });
    host.commands = new Set();
    host.on('exit', () => idle.includes(host) && idle.splice(idle.indexOf(host), 1));
  }
  host.commands.add(command);
  hold(host, true);
  // As a new child would inherit it.
  if (getPriority(host.pid) !== getPriority()) setPriority(host.pid, getPriority());
  return host;
}

function release(host) {
  hold(host, false);
  idle.unshift(host);
  for (const spare of idle.splice(MOST_IDLE)) spare.kill('SIGKILL');
}

/** One command. `ended` gives its exit code, or null if a signal killed it. It emits `output`. */
class Run extends EventEmitter {
  stdout = '';
  stderr = '';
  runs = true;
  #child;

  constructor(args, { env = {}, cwd = process.cwd(), fresh = false, timeoutMs }) {
    super();
    const own = Object.entries(process.env).filter(
      ([name]) => !/^(CELLCAST_|REDIS_URL)/.test(name),
    );
    const place = { cwd, env: { ...Object.fromEntries(own), ...env } };
    const isHosted = !(
      fresh ||
      process.env.FRESH ||
      Object.keys(env).some((name) => START_UP.test(name)) ||
      args.some((arg) => /^--plugin/.test(arg))
    );
    const child = (this.#child = isHosted
      ? hostFor(args[0])
      : spawn(process.execPath, [CLI, ...args], { ...place, stdio: ['ignore', 'pipe', 'pipe'] }));
    if (isHosted) child.send({ args: args.map(String), ...place });
    this.pid = child.pid;
    const timer = timeoutMs && setTimeout(() => this.signal('SIGKILL'), timeoutMs);

    this.ended = new Promise((resolve) => {
      const end = (code) => {
        this.runs = false;
        clearTimeout(timer);
        child.off('close', end);
        for (const name of STREAMS) child[name].removeAllListeners('data');
        resolve(code);
      };
      child.on('close', end);
      let open = STREAMS.length;
      for (const name of STREAMS) {
        child[name].setEncoding('utf8').on('data', (text) => {
          this[name] += text;
          const [, code] = this[name].endsWith('\n') ? this[name].slice(-32).split(END) : [];
          if (code) this[name] = this[name].slice(0, -(END + code).length);
          this.emit('output');
          if (!code || --open > 0 || !this.runs) return;
          end(Number(code));
          release(child);
        });
      }
    });
  }

  signal(signal) {
    if (!this.runs) return;
    this.#child.kill(signal);
    if (signal === 'SIGKILL') this.runs = false;
  }

  stop(signal = 'SIGTERM') {
    this.signal(signal);
    return this.ended;
  }

  async result() {
    return { status: await this.ended, stdout: this.stdout, stderr: this.stderr };
  }
}

exports.launch = (args, options = {}) => new Run(args, options);
