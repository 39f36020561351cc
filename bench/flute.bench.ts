import { randomBytes } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { linkSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { HEADER_BYTES, SYMBOL_BYTES } from '@cellcast/flute';
import { type MeasuredTitle, readManifestTitle } from '@cellcast/ingest';
import type { PackagedStream } from '@cellcast/media';
import { LOOPBACK, openSendingSocket, UdpChannels } from '@cellcast/sender';
import { cpuSeconds, type Finding } from './benchmark';
import { httpCall, percentile } from './support/flood';
import { megabytes } from './support/memory';
import { serve, type Server, stopAll } from './support/servers';
import { clockStream, writeTitle } from './support/titles';
import { callRate, MEASURED_AREA, someView } from './support/traffic';

const CHANNELS = 200;
const BITRATE = 1e6;
const FIRST_PORT = 21_000;
const ROUNDS = 5;
const PASS_SECONDS = 10;
const TICK_SECONDS = 0.01;
const TITLES = 20;
const TITLE_SECONDS = (PASS_SECONDS * CHANNELS) / TITLES;
const FLUTE = ['--flute', `${LOOPBACK}:${FIRST_PORT}`];

const median = (values: number[]): number => percentile(values, 0.5);
const sets = (...settings: string[]): string[] => settings.flatMap((one) => ['--set', one]);

async function bareRate(): Promise<number> {
  const socket = createSocket('udp4');
  const packet = Buffer.alloc(HEADER_BYTES + SYMBOL_BYTES);
  const turns = 900;
  const seconds = await cpuSeconds(async () => {
    for (let turn = 0; turn < turns; turn++) {
      for (let i = 0; i < CHANNELS; i++) socket.send(packet, FIRST_PORT + i, LOOPBACK);
      await nextTurn();
    }
  });
  socket.close();
  return (turns * CHANNELS) / seconds;
}

/** Packets a CPU second in two passes of 200 loops, with the sender's clock stepped as fast as it can go. */
async function senderRates(streams: PackagedStream[]): Promise<[first: number, second: number]> {
  const setup = { address: LOOPBACK, ttl: 0, redundancy: 0 };
  const socket = await openSendingSocket(setup);
  let now = Date.now() / 1000;
  const channels = new UdpChannels(
    socket,
    setup,
    () => now,
    (error) => {
      throw error;
    },
  );
  const pass = async (): Promise<number> => {
    const before = channels.tally.packets;
    const addAll = (): void => {
      for (let i = 0; i < CHANNELS; i++) {
        const session = { address: LOOPBACK, port: FIRST_PORT + i, tsi: 16 + i };
        const from = PASS_SECONDS * Math.floor(i / TITLES);
        const start = now + i / CHANNELS;
        channels.add({
          session,
          stream: streams[i % TITLES],
          start,
          pace: 1,
          from,
          to: from + PASS_SECONDS,
        });
      }
    };
    const seconds = await cpuSeconds(async () => {
      addAll();
      for (; channels.run() < Infinity; now += TICK_SECONDS) await nextTurn();
    });
    if (channels.tally.skippedPackets > 0) throw new Error('the sender skipped packets');
    return (channels.tally.packets - before) / seconds;
  };
  const rates: [number, number] = [await pass(), await pass()];
  socket.close();
  return rates;
}

async function packetRates(manifests: string[]): Promise<Finding[]> {
  const clocks = manifests.map((_, i) => clockStream(`v${i}`, TITLE_SECONDS, BITRATE));
  const files = manifests.map((manifest, i) => ({
    ...clocks[i],
    media: (readManifestTitle(manifest).measured as MeasuredTitle).media[0],
  }));
  const rounds: Record<string, number>[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const [, clock] = await senderRates(clocks);
    const bare = await bareRate();
    const [first, again] = await senderRates(files);
    rounds.push({ bare, clock, first, again });
  }
  const overBare = (name: string, key: string, atLeast = 0.55): Finding => ({
    name: `packets a CPU second over a bare loop's: ${name}`,
    value: median(rounds.map((rates) => rates[key] / rates.bare)),
    atLeast,
    goal: { atLeast: 0.7 },
    detail: [key, 'bare']
      .map((one) => Math.round(median(rounds.map((rates) => rates[one]))))
      .join(' against '),
  });
  return [
    overBare('running clocks', 'clock'),
    overBare('files sent before', 'again'),
    overBare('files hashed for the first time', 'first', 0.4),
  ];
}

async function packetsOf(server: Server, outcome: string): Promise<number> {
  return server.metric('cellcast_flute_packets_total', outcome);
}

async function apiRate(): Promise<Finding[]> {
  const calls = Array.from({ length: 5000 }, () =>
    httpCall('/v1/requests', someView(MEASURED_AREA)),
  );
  const load = { title: 'single POSTs', calls, connections: 256, status: 201, size: 1 };
  // Fast broadcast keeps the first area's channels on the air. The measured area has none.
  const scenario = sets(
    'delivery.scheme=fb',
    'delivery.channels=0',
    `areas=[{channels: ${CHANNELS}}]`,
  );
  const [sending, silent] = [await serve([...scenario, ...FLUTE]), await serve(scenario)];
  const onAir = await sending.metric('cellcast_multicast_channels');
  if (onAir !== CHANNELS) throw new Error(`${onAir} channels are on the air`);
  const rounds: { on: number; off: number; skipped: number }[] = [];
  for (let round = 0; round <= ROUNDS; round++) {
    sending.process.signal('SIGSTOP');
    const off = await callRate(silent, load, 1.5);
    sending.process.signal('SIGCONT');
    await sleep(4000);
    const before = [await packetsOf(sending, 'sent'), await packetsOf(sending, 'skipped')];
    const on = await callRate(sending, load, 1.5);
    await sleep(1000);
    const [sent, skipped] = [
      (await packetsOf(sending, 'sent')) - before[0],
      (await packetsOf(sending, 'skipped')) - before[1],
    ];
    if (round > 0) rounds.push({ on, off, skipped: skipped / (sent + skipped) });
  }
  await stopAll();
  const rateOf = (key: 'on' | 'off'): string =>
    `${Math.round(median(rounds.map((one) => one[key])))}/s`;
  return [
    {
      name: 'single POSTs with 200 channels on the wire, over without --flute',
      value: median(rounds.map(({ on, off }) => on / off)),
      atLeast: 0.5,
      detail: `${rateOf('on')} against ${rateOf('off')}`,
    },
    {
      name: 'share of the packets skipped meanwhile',
      value: Math.max(...rounds.map(({ skipped }) => skipped)),
      atMost: 0.001,
    },
  ];
}

/** Titles of a steady 1 Mbit/s. Their segments are links to one file, so that the disk need not hold them. */
function writeLinkedCatalogue(folder: string, segments: number): string {
  const rows = Array.from({ length: TITLES }, (_, title) => {
    const own = join(folder, `${segments}-${title}`);
    mkdirSync(own);
    writeFileSync(join(own, '0.ts'), randomBytes((2 * BITRATE) / 8));
    const lines = Array.from({ length: segments }, (_, k) => `#EXTINF:2,\n${k}.ts\n`);
    for (let k = 1; k < segments; k++) linkSync(join(own, '0.ts'), join(own, `${k}.ts`));
    writeFileSync(join(own, 'index.m3u8'), `#EXTM3U\n${lines.join('')}#EXT-X-ENDLIST\n`);
    return `v${title},${join(own, 'index.m3u8')}`;
  });
  const file = join(folder, `${segments}.csv`);
  writeFileSync(file, ['video,manifest', ...rows].join('\n'));
  return file;
}

/** The same channels are on the air for two catalogues, one with titles ten times as long. */
async function memory(folder: string): Promise<Finding[]> {
  const channels = 3 * TITLES;
  const residentWith = async (segments: number): Promise<number> => {
    const settings = [
      `catalog.file=${writeLinkedCatalogue(folder, segments)}`,
      'delivery.scheme=fb',
      `delivery.channels=${channels}`,
    ];
    const server = await serve([...FLUTE, '--speed', '2', ...sets(...settings)]);
    await sleep(60_000);
    const onAir = await server.metric('cellcast_multicast_channels');
    if (onAir !== channels) throw new Error(`${onAir} channels are on the air`);
    const resident = megabytes(server, 'RssAnon');
    await server.stop();
    return resident;
  };
  const [small, large] = [await residentWith(400), await residentWith(4000)];
  const detail = `${Math.round(large)} MB for 20 GB of titles, against ${Math.round(small)} MB for 2 GB`;
  return [{ name: 'memory with ten times the bytes', value: large / small, atMost: 1.1, detail }];
}

export async function run(): Promise<Finding[]> {
  const folder = mkdtempSync(join(tmpdir(), 'cellcast-bench-'));
  try {
    const manifests = Array.from({ length: TITLES }, (_, i) =>
      writeTitle(join(folder, `title-${i}`), clockStream('v', TITLE_SECONDS, BITRATE)),
    );
    return [...(await packetRates(manifests)), ...(await apiRate()), ...(await memory(folder))];
  } finally {
    await stopAll();
    rmSync(folder, { recursive: true });
  }
}
