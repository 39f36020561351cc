import { formatPercent } from '@cellcast/kit';
import type { RadioSettings } from './settings';

/** Below this, those who cannot decode the multicast take much of the airtime that it leaves. */
const POOR_COVERAGE = 0.8;

/** The setting to try where the MBSFN subframes cost more viewers than multicast gains. */
export function remedyForBlocking({ subframes, mcs }: RadioSettings, coverage = 1): string {
  if (subframes === 'auto')
    return 'Judge that by `cellcast capacity`, since radio.subframes=auto expects to gain more than it loses.';
  const fewer = subframes > 1 ? 'radio.subframes=1, or 0' : 'radio.subframes=0';
  const lower =
    coverage < POOR_COVERAGE && mcs !== 'auto' && mcs > 0
      ? ` Only ${formatPercent(coverage, 0)} of viewers decode MCS ${mcs}, so try a lower radio.mcs too.`
      : '';
  return `Unicast cannot use an MBSFN subframe, even an idle one; try ${fewer} for no multicast.${lower}`;
}

/** A cell holds few viewers, so plain unicast blocks several in a hundred at this mean load. */
const HEAVY_LOAD = 0.5;

/** Why requests are blocked, where plain unicast had room for `byMulticast` of them, and what to try. */
export function adviceOnBlocking(
  radio: RadioSettings,
  byMulticast: number,
  { coverage, plainUnicastAirtime = 0 }: { coverage?: number; plainUnicastAirtime?: number } = {},
): string {
  const hadRoom = `plain unicast had room for ${formatPercent(byMulticast, 0)} of the blocked requests`;
  if (byMulticast < 0.5) {
    return (
      `The cells cannot carry this demand${radio.subframes !== 0 ? `: ${hadRoom}` : ''}. ` +
      (radio.subframes === 'auto'
        ? '`cellcast capacity` finds how much they can.'
        : '`cellcast sweep --mode capacity --vary radio.subframes=0,1,2,4` finds how much they can.')
    );
  }
  const overload =
    plainUnicastAirtime > HEAVY_LOAD
      ? ` That will not end the blocking, since plain unicast would need ${formatPercent(plainUnicastAirtime, 0)} of the mean cell; \`cellcast capacity\` finds the demand that fits.`
      : '';
  return `Multicast turns viewers away: ${hadRoom}. ${remedyForBlocking(radio, coverage)}${overload}`;
}
