import { isIPv4 } from 'node:net';
import { type Command, InvalidArgumentError } from 'commander';
import { counted, formatBytes, formatNumber, InputError } from '@cellcast/kit';
import {
  ControllerRefusal,
  PlayerServer,
  type ReceiveOptions,
  type ReceiveResult,
  Receiver,
  ReceptionError,
} from '@cellcast/receiver';
import { formatTable } from '@cellcast/report';
import { seconds, share } from '@cellcast/units';
import { quantityFlag, wholeFlag } from '../flags';
import { note, printResult } from '../output';

/** The other flags have the names of their options. */
interface ReceiveFlags extends Omit<ReceiveOptions, 'url' | 'video'> {
  port?: number;
  interface?: string;
  json?: boolean;
}

function interfaceFlag(text: string): string {
  if (isIPv4(text)) return text;
  throw new InvalidArgumentError("Give an interface's IPv4 address.");
}

export function register(program: Command): void {
  program
    .command('receive')
    .argument('<url>', 'a controller that runs with --flute, such as http://127.0.0.1:8080')
    .argument('<video>', 'the id of the video')
    .option('--out <dir>', 'save its files in this folder')
    .option(
      '--port <n>',
      'serve it to a player on this port until stopped; 0 for any',
      wholeFlag(0, 65_535),
    )
    .option(
      '--loss <share>',
      'drop this share of the packets, such as 5%',
      quantityFlag(share, (value) => value < 1, 'a share under 100%, such as 5% or 0.05'),
    )
    .option(
      '--burst <n>',
      'drop them in runs of this mean length (default: independently)',
      wholeFlag(1, 10_000),
    )
    .option(
      '--seed <n>',
      'the seed of those losses (default: 1)',
      wholeFlag(0, Number.MAX_SAFE_INTEGER),
    )
    .option(
      '--delay <time>',
      'allow for a network that delays packets and repairs this much (default: 0)',
      quantityFlag(seconds, (value) => value <= 30, 'a time of up to 30s, such as 800ms'),
    )
    .option('--quality <n>', 'from 1, the lowest (default: the best)', wholeFlag(1, 1000))
    .option('--area <id>', "the viewer's area (default: the first)")
    .option('--cell <id>', "the viewer's cell (default: drawn)")
    .option(
      '--interface <address>',
      "the interface to join groups on (default: the system's choice)",
      interfaceFlag,
    )
    .option('--json', 'print one JSON document')
    .addHelpText(
      'after',
      '\nWhere the controller has tokens, set CELLCAST_TOKEN to the request token.',
    )
    .action(run);
}

function receiveText(result: ReceiveResult): string {
  const { startupSeconds, stallSeconds } = result;
  return formatTable(undefined, [
    [
      'Files',
      formatNumber(result.files),
      result.complete ? 'the whole title, each digest checked' : 'not the whole title',
    ],
    ['Multicast', formatBytes(result.multicastBytes), `${counted(result.packets, 'packet')} heard`],
    ['Unicast', formatBytes(result.unicastBytes), 'patches and manifests'],
    [
      'Repairs',
      formatBytes(result.repairBytes),
      `${counted(result.lostPackets, 'packet')} dropped by --loss`,
    ],
    ['Start-up', startupSeconds === null ? 'never' : `${formatNumber(startupSeconds)} s`, ''],
    [
      'Stalls',
      formatNumber(result.stalls),
      stallSeconds > 0 ? `${formatNumber(stallSeconds)} s in all` : '',
    ],
  ]);
}

function checkedUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash)
    throw new InputError("give the controller's URL, such as http://127.0.0.1:8080");
  if (url.username || url.password)
    throw new InputError('the URL has a user or a password; give the token in CELLCAST_TOKEN');
  return url.href;
}

async function receive(url: string, video: string, flags: ReceiveFlags): Promise<void> {
  const token = process.env.CELLCAST_TOKEN || process.env.CELLCAST_REQUEST_TOKEN;
  const signalled = new Promise<void>((resolve) =>
    process.on('SIGINT', resolve).on('SIGTERM', resolve).on('SIGHUP', resolve),
  );
  const player = flags.port === undefined ? undefined : await PlayerServer.listen(flags.port);
  try {
    const receiver = await Receiver.start({
      ...flags,
      url,
      video,
      token,
      interfaceAddress: flags.interface,
      plays: Boolean(player),
    });
    if (player)
      note(`give a player ${player.serve(receiver).join(' or ')}\nCtrl-C stops the receiver.`);
    await Promise.race([signalled, receiver.ended]);
    if (player && !receiver.failure) await signalled;
    const result = receiver.result();
    await receiver.stop().catch((error: Error) => note(`could not leave: ${error.message}`));
    printResult(result, flags.json, receiveText);
    if (!result.complete && flags.out !== undefined) process.exitCode = 1;
    if (result.packets === 0 && result.repairBytes > 0)
      note(
        "no packet came, so all was repaired; a loopback address reaches only the controller's own machine",
      );
    if (receiver.failure)
      throw receiver.failure instanceof ControllerRefusal
        ? new ReceptionError(receiver.failure.message)
        : receiver.failure;
  } finally {
    player?.close();
  }
}

async function run(url: string, video: string, flags: ReceiveFlags): Promise<void> {
  if (video === '') throw new InputError('the id of the video is empty; give one, such as v1');
  if (flags.burst !== undefined && !flags.loss)
    throw new InputError('--burst does nothing without --loss; give both');
  try {
    await receive(checkedUrl(url), video, flags);
  } catch (error) {
    if (!(error instanceof ControllerRefusal)) throw error;
    const { status, body, message } = error;
    if (![400, 401, 403, 404, 409].includes(status) || body.includes('"bad-media"')) throw error;
    const hint = status === 401 || status === 403 ? '; receive takes it from CELLCAST_TOKEN' : '';
    throw new InputError(message + hint);
  }
}
