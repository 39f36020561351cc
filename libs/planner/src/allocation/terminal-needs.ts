import { sumOf } from '@cellcast/kit';
import {
  type Layout,
  type Loop,
  patchWindowSeconds,
  periodOf,
  type TerminalSettings,
} from '@cellcast/scheduler';

const ROUNDING = 1e-9;

/** The most that is stored once the head has played, which comes as some loop ends its round. */
function storedAfterHead(headSeconds: number, loops: readonly Loop[]): number {
  let sending = sumOf(loops, ({ pace }) => pace);
  let received = headSeconds;
  let most = 0;
  for (const loop of loops) {
    received += loop.to - loop.from;
    sending -= loop.pace;
    most = Math.max(most, received + (sending - 1) * periodOf(loop));
  }
  return most;
}

/** Tells, for layouts with this head and these loops, whether the worst-placed viewer keeps the limits. */
export function terminalCheck(
  headSeconds: number,
  loops: readonly Loop[],
  { receive = Infinity, buffer = Infinity }: TerminalSettings,
): (layout: Layout) => boolean {
  if (receive === Infinity && buffer === Infinity) return () => true;
  const loopPace = sumOf(loops, ({ pace }) => pace);
  const afterHead = storedAfterHead(headSeconds, loops);
  return (layout) => {
    // A patch beside a staggered channel puts the viewer ahead by the patch's length.
    const patch = Math.min(patchWindowSeconds(layout), headSeconds / 2);
    const stored = Math.max(
      afterHead,
      patch + loopPace * (headSeconds - patch),
      loopPace * headSeconds,
    );
    const pace = (layout.staggeredChannels > 0 ? 2 : 1) + loopPace;
    return pace <= receive + ROUNDING && stored <= buffer + ROUNDING;
  };
}
