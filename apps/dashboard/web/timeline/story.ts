import { formatSeconds } from '@cellcast/kit';
import type { PlanRow, TimelineDocument } from '@cellcast/wire';
import { percent } from '../common/format';

const HEAD =
  'Staggered channels start the video. A viewer who just missed one joins it and gets the gap as a unicast patch.';
const ALWAYS_ON =
  'The opening goes by unicast to each viewer, and the loops run even with no audience.';

/** Each scheme's full name, and how to read its picture. */
export const SCHEME_STORIES: Record<PlanRow['scheme'], [string, string]> = {
  UNI: ['Unicast.', 'This video has no channel, so each viewer gets a stream of its own.'],
  HFM: ['Hybrid fast multicast.', `${HEAD} Loops carry the rest, each twice as long as the last.`],
  HHM: [
    'Hybrid harmonic multicast.',
    `${HEAD} Loops carry equal parts, each slower than the last.`,
  ],
  HGM: [
    'Hybrid geometric multicast.',
    `${HEAD} Loops carry the rest, in parts that grow in a fixed ratio.`,
  ],
  FB: ['Fast broadcasting.', `${ALWAYS_ON} Each loop is twice as long as the last.`],
  HB: ['Harmonic broadcasting.', `${ALWAYS_ON} Each loop is slower than the last.`],
  AIRTIME: [
    'Planned for airtime.',
    'A piece is multicast where that takes less airtime than its unicasts would. The rest goes by unicast, ahead of time when the cell has room.',
  ],
  POOLED: [
    'Pooled delivery.',
    'Each segment waits until a viewer needs it, then goes once to everyone who lacks it, on any free channel. Early parts repeat often and late parts seldom.',
  ],
};

/** How the newest viewers get their video, in one sentence. */
export function viewerStory({ viewers }: TimelineDocument, level: number): string {
  const streams = viewers.flatMap((viewer) => viewer.streams.filter((one) => one.level === level));
  const segmentSeconds = streams.at(-1)?.segmentSeconds;
  if (streams.length === 0) return '';
  if (segmentSeconds) {
    return `Viewers start by unicast, and collect ${formatSeconds(segmentSeconds)} segments as they pass.`;
  }
  const seconds = (mode: 'unicast' | 'multicast'): number =>
    streams.flatMap((one) => one[mode]).reduce((sum, { from, to }) => sum + to - from, 0);
  const [alone, shared] = [seconds('unicast'), seconds('multicast')];
  const who = streams.length > 1 ? `The newest ${streams.length} viewers get` : 'One viewer gets';
  if (shared === 0) return `${who} all of it by unicast.`;
  return `${who} ${percent(shared / (alone + shared), 1)} of it from shared channels, and ${formatSeconds(alone / streams.length)} each by unicast.`;
}
