import { ChannelSender, LossModel, repairShareOf, segmentsIn, WireTally } from '@cellcast/flute';
import { Random, sumOf } from '@cellcast/kit';
import { MediaLibrary, repairSymbols } from '@cellcast/media';
import { clockStream } from '../../../bench/support/titles';
import { Inbox } from './inbox';
import { wantedFilesOf } from './wanted-file';

const SECONDS = 60;

function sentWith(redundancy: number) {
  const track = new MediaLibrary(redundancy).trackOf(clockStream('v', SECONDS, 400_000));
  const segments = Array.from({ length: segmentsIn(track) }, (_, k) => [...track.filesOf(k)]);
  const index = {
    video: 'v',
    length: SECONDS,
    tracks: [{ level: 1, segmentSeconds: 2, segments }],
  };
  const packets: Buffer[] = [];
  const parts = {
    redundancy,
    encode: repairSymbols,
    mostLateSeconds: Infinity,
    tally: new WireTally(),
  };
  const sender = new ChannelSender(16, parts, (packet) => !packets.push(Buffer.from(packet)));
  sender.add({ track, start: 0, pace: 1, from: 0, to: SECONDS });
  while (sender.nextAt < Infinity) sender.run(sender.nextAt);
  return { packets, newFiles: () => wantedFilesOf(index as never, redundancy).flat() };
}

it.each([
  [0, 0.05, undefined, 20],
  [0, 0.05, 10, 200],
  [0.05, 0.1, undefined, 20],
  [0.2, 0.1, 10, 150],
])(
  'with a redundancy of %f and a loss of %f in bursts of %s, a receiver lacks what the emulator charges',
  (redundancy, share, burst, viewers) => {
    const { packets, newFiles } = sentWith(redundancy);
    const loss = new LossModel(share, burst);
    let lacking = 0;
    for (let viewer = 0; viewer < viewers; viewer++) {
      const files = newFiles();
      const inbox = new Inbox(files, () => undefined);
      const isLost = loss.channel(new Random(viewer));
      for (const packet of packets) if (!isLost()) inbox.take(packet, () => true);
      lacking += sumOf(files, (file) =>
        inbox.fill(file, (assembly) =>
          sumOf(assembly.lacking(), (symbol) => file.coding.bytesIn(symbol)),
        ),
      );
    }
    const charged = sumOf(newFiles(), ({ bytes, coding }) => bytes * repairShareOf(coding, loss));
    expect(Math.abs(lacking / viewers / charged - 1)).toBeLessThan(0.08);
  },
);
