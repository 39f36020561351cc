import { counted, listed } from '@cellcast/kit';
import { SUBFRAMES_PER_FRAME, SUBFRAMES_PER_SECOND } from './carrier';
import { PMCH_THRESHOLDS_DB } from './surveyed-links';
import { MAX_SESSIONS, pmchsFor } from './sessions';
import { radioSchema, type RadioSettings } from './settings';

export const HIGHEST_PMCH_MCS = PMCH_THRESHOLDS_DB.length - 1;

function onMcs({ mcs, subframes, layout }: RadioSettings): string | false {
  return (
    subframes !== 0 &&
    mcs !== 'auto' &&
    mcs > HIGHEST_PMCH_MCS &&
    `radio.mcs: no real terminal decodes a PMCH at MCS ${mcs}, whose code rate is 1 or more, so ` +
      `${layout ? 'nobody hears the multicast' : 'these results flatter multicast'}; use ${HIGHEST_PMCH_MCS} or less`
  );
}

function onPmchs({ subframes, schedulingPeriod }: RadioSettings, cap: number): string | false {
  if (subframes === 'auto') return false;
  const channels = Math.min(cap, MAX_SESSIONS);
  const pmchs = pmchsFor(channels);
  const room = Math.round(
    (schedulingPeriod * SUBFRAMES_PER_SECOND * subframes) / SUBFRAMES_PER_FRAME,
  );
  return (
    subframes > 0 &&
    pmchs > room &&
    `radio.schedulingPeriod: ${channels} channels take ${pmchs} PMCHs, and a scheduling period has ` +
      `${counted(room, 'MBSFN subframe')}; a real carrier needs one for each PMCH, so lengthen it or lower delivery.channels`
  );
}

function onIdleKeys(radio: RadioSettings): string | false {
  const usual = radioSchema.parse({});
  const idle = radio.layout
    ? (['sinr', 'multicastGain', 'cqiThresholds'] as const)
    : (['margin'] as const);
  const set = idle.filter((key) => JSON.stringify(radio[key]) !== JSON.stringify(usual[key]));
  const keys = set.map((key) => `radio.${key}`);
  const where = radio.layout ? 'beside' : 'without';
  return set.length > 0 && `${listed(keys, 'and')}: no effect ${where} radio.layout`;
}

/** Settings that no real carrier has, or that do nothing. */
export function radioWarnings(radio: RadioSettings, channelCap: number): string[] {
  return [onMcs(radio), onPmchs(radio, channelCap), onIdleKeys(radio)].filter(
    (warning) => warning !== false,
  );
}
