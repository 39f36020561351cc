import { Child } from '../../bench/support/servers';
import { CLI, scratchFolder } from './cli';

export const scratch = scratchFolder();

export class Command extends Child {
  static async start(args: string[], ready: RegExp, cli = CLI, env = {}) {
    const command = new Command();
    await command.launch(process.execPath, [cli, ...args], ready, {
      TMPDIR: scratch.folder,
      ...env,
    });
    return command;
  }

  static background(args: string[]) {
    const command = new Command();
    // It prints nothing until it ends.
    command.launch(process.execPath, [CLI, ...args], /$^/).catch(() => undefined);
    return command;
  }

  count(what: string) {
    return this.stdout.split(what).length - 1;
  }
}

export const worker = (url: string, name: string, cli?: string, env?: object) =>
  Command.start(
    ['sweep-worker', '--redis', url, '--threads', '1', '--name', name],
    /is ready/,
    cli,
    env,
  );

export const PAPER_SWEEP = ['sweep', '--vary', 'cache.size=0%,10%'];
export const PAPER_COSTS = /264\.79[^]*162\.04/;
