import { ChannelSender, segmentsIn, WireTally } from '@cellcast/flute';
import { MediaLibrary, repairSymbols } from '@cellcast/media';
import { clockStream } from '../../bench/support/titles';
import { wantedFilesOf } from '../../libs/receiver/src/wanted-file';

export function titleOf(seconds: number, bitsPerSecond: number, redundancy: number) {
  const track = new MediaLibrary(redundancy).trackOf(clockStream('v', seconds, bitsPerSecond));
  const segments = Array.from({ length: segmentsIn(track) }, (_, k) => [...track.filesOf(k)]);
  const index = {
    video: 'v',
    length: seconds,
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
  sender.add({ track, start: 0, pace: 1, from: 0, to: seconds });
  while (sender.nextAt < Infinity) sender.run(sender.nextAt);
  return { track, packets, newFiles: () => wantedFilesOf(index as never, redundancy).flat() };
}
