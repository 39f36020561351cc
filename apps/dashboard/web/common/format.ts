import {
  counted,
  formatBrief,
  formatBytes,
  formatFixed,
  formatPercent,
  formatSeconds,
} from '@cellcast/kit';
import type { SchemeName } from '@cellcast/planner';
import type { Mbsfn } from '@cellcast/radio';
import type { PlanRow } from '@cellcast/wire';

const SCHEME_TITLES: Partial<Record<SchemeName, string>> = {
  uni: 'Unicast',
  fb: 'Fast broadcast',
  hb: 'Harmonic broadcast',
  hmsc: 'HMSC',
  joint: 'Joint',
  pooled: 'Pooled',
  airtime: 'Airtime',
};

export function schemeTitle(scheme: SchemeName): string {
  return SCHEME_TITLES[scheme] ?? scheme;
}

export function carrierName({ subframes, mcs }: Partial<Mbsfn>): string {
  return subframes ? `${counted(subframes, 'subframe')} at MCS ${mcs}` : 'no multicast subframes';
}

export function figure(value: number | null | undefined): string {
  return value === null || value === undefined ? '–' : formatBrief(value);
}

export function count(value: number, noun?: string): string {
  return noun ? counted(value, noun) : formatFixed(value, 0);
}

export function percent(share: number, decimals = 0): string {
  return formatPercent(share, decimals);
}

export function bytes(value: number): string {
  return formatBytes(value, 3);
}

/** A place in a video, as a player shows it. */
export function position(seconds: number): string {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

const TIME_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200];

/** Round times before now, as negative seconds, at most `most` of them. */
export function timeTicks(spanSeconds: number, most: number): number[] {
  const rough = spanSeconds / Math.max(1, most);
  const step = TIME_STEPS.find((one) => one >= rough) ?? 86_400 * Math.ceil(rough / 86_400);
  return Array.from({ length: Math.floor(spanSeconds / step) + 1 }, (_, i) => -i * step).reverse();
}

export function ago(offsetSeconds: number): string {
  return offsetSeconds === 0 ? 'now' : `−${formatSeconds(-offsetSeconds)}`;
}

export function videoName({ id, title, level }: PlanRow): string {
  return (title ? `${title} (${id})` : id) + (level ? `, quality ${level}` : '');
}

export function rowKey({ id, level }: PlanRow): string {
  return `${level ?? 1} ${id}`;
}

/** Whether the video has no channels of its own, and goes piece by piece on any. */
export function sharesChannels(row: PlanRow | undefined): boolean {
  return row?.scheme === 'POOLED' || row?.scheme === 'AIRTIME';
}
