import type { BitrateRule, RuleContext } from './bitrate-rule';

/** The weight of playing at all against playing well; γp in the paper. */
const SMOOTHNESS = 5;

/** BOLA-BASIC (Spiteri, Urgaonkar and Sitaraman): the buffer alone decides. */
export function bola({ ladder, segmentSeconds, settings }: RuleContext): BitrateRule {
  const fullSeconds = settings.buffer - segmentSeconds;
  const worths = Array.from(ladder, (bitrate) => Math.log(bitrate / ladder[0]) + SMOOTHNESS);
  const scale = fullSeconds / worths[worths.length - 1];
  return {
    choose(bufferSeconds) {
      const scores = worths.map((worth, i) => (scale * worth - bufferSeconds) / ladder[i]);
      return 1 + scores.indexOf(Math.max(...scores));
    },
    fetched() {},
    refillAtSeconds: () => fullSeconds,
  };
}
