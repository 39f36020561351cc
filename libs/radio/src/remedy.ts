import type { RadioSettings } from './settings';

/** Below this, those who cannot decode the multicast take much of the airtime that it leaves. */
const POOR_COVERAGE = 0.8;

/** The setting to try where the MBSFN subframes cost more viewers than multicast gains. */
export function remedyForBlocking({ subframes, mcs }: RadioSettings, coverage = 1): string {
  const fewer = subframes > 1 ? 'radio.subframes=1, or 0' : 'radio.subframes=0';
  const lower =
    coverage < POOR_COVERAGE && mcs > 0
      ? ` Only ${Math.round(100 * coverage)}% of viewers decode MCS ${mcs}, so try a lower radio.mcs too.`
      : '';
  return `Unicast cannot use an MBSFN subframe, even an idle one; try ${fewer} for no multicast.${lower}`;
}
