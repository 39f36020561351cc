import { BITS_PER_BYTE } from '@cellcast/kit';
import { type DecimalMark, parseNumber, splitQuantity } from './numbers';

/** A kind of quantity and the ways in which people write it. */
export interface Measure {
  /** How many base units one of `unit` is, if that is a unit of this kind. */
  unitSize(unit: string): number | undefined;
  /** Reads the forms that are more than a figure and a unit; NaN for any other. */
  compound?(text: string, mark?: DecimalMark): number;
  baseUnit?: string;
  example: string;
  unitExamples: string;
}

const TIME_UNITS: [RegExp, number][] = [
  [/^(ns|nanos(ec(ond)?s?)?)$/, 1e-9],
  [/^([uµμ]s(ecs?)?|micros(ec(ond)?s?)?)$/, 1e-6],
  [/^(ms(ecs?)?|millis(ec(ond)?s?)?)$/, 1e-3],
  [/^(s|sec(ond)?s?)$/, 1],
  [/^(m|min(ute)?s?)$/, 60],
  [/^(h|h(ou)?rs?)$/, 3600],
  [/^(d|days?)$/, 86400],
  [/^(w|weeks?)$/, 7 * 86400],
];

function timeUnit(unit: string): number | undefined {
  const word = unit.toLowerCase().replace(/\.$/, '');
  return TIME_UNITS.find(([spelling]) => spelling.test(word))?.[1];
}

/** Dividing by 1000 is exact where multiplying by 0.001 is not. */
export function scaled(amount: number, unitSize: number): number {
  const parts = Math.round(1 / unitSize);
  return Math.abs(parts * unitSize - 1) < 1e-9 ? amount / parts : amount * unitSize;
}

const CLOCK = /^(?:(\d+)(?:\.| days?,? ))?(\d+):([0-5]?\d):([0-5]?\d(?:[.,]\d+)?)$/;
const ISO_DURATION = /^P(?:0+Y)?(?:0+M)?([\d.,]+W)?([\d.,]+D)?(?:T((?:[\d.,]+[HMS])+))?$/i;
const PARTS = /^(\d[\d.,]*\s*[a-zµμ]+\s*)+$/i;

/** 1:00:00, PT1H or 1h 30min. */
function compoundSeconds(text: string, mark?: DecimalMark): number {
  const clock = CLOCK.exec(text);
  if (clock) {
    const [days, hours, minutes, rest] = clock
      .slice(1)
      .map((part) => Number(part?.replace(',', '.') ?? 0));
    return ((days * 24 + hours) * 60 + minutes) * 60 + rest;
  }
  const iso = ISO_DURATION.exec(text);
  const parts = iso ? iso.slice(1).join('').replaceAll(',', '.') : text;
  if (!PARTS.test(parts)) return NaN;
  let total = 0;
  for (const [, figure, unit] of parts.matchAll(/([\d.,]+)\s*([^\d\s]+)/g)) {
    total += scaled(parseNumber(figure, iso ? '.' : mark), timeUnit(unit) ?? NaN);
  }
  return total;
}

const PREFIXES = ['', 'k', 'm', 'g', 't', 'p'];
const DATA_UNIT = /^(?:([kmgtp])(?:ilo|ega|iga|era|eta)?(i)?)?(b|bits?|bytes?)?$/i;

function dataUnit(unit: string): { multiple: number; word: string } | undefined {
  const match = unit === '' ? null : DATA_UNIT.exec(unit);
  if (!match) return undefined;
  const power = PREFIXES.indexOf(match[1]?.toLowerCase() ?? '');
  return { multiple: (match[2] ? 1024 : 1000) ** power, word: match[3] ?? '' };
}

export const DURATION: Measure = {
  unitSize: timeUnit,
  compound: compoundSeconds,
  baseUnit: 's',
  example: '90s, 60min, 1:00:00 or PT1H',
  unitExamples: 'ms, s, min, h or d',
};

export const BITRATE: Measure = {
  unitSize(unit) {
    const amount = unit.replace(/\s*(ps|\/s(ec)?|per second)$/i, '');
    const data = dataUnit(amount);
    if (!data) return undefined;
    // MB/s is bytes, but MBPS is only Mbps in capitals.
    const inBytes = /^bytes?$/i.test(data.word) || (data.word === 'B' && !unit.endsWith('S'));
    return data.multiple * (inBytes ? BITS_PER_BYTE : 1);
  },
  baseUnit: 'bit/s',
  example: '800kbps or 2.5Mbps',
  unitExamples: 'bps, kbps or Mbps',
};

export const DATA_SIZE: Measure = {
  unitSize(unit) {
    const data = dataUnit(unit);
    // Gb is gigabits to some and gigabytes to others.
    if (!data || /^[A-Z]i?b$/.test(unit)) return undefined;
    return data.multiple / (/^bit/i.test(data.word) ? BITS_PER_BYTE : 1);
  },
  baseUnit: 'B',
  example: '500GB, 64GiB or 8Gbit',
  unitExamples: 'B, kB, MB, GB or MiB',
};

export const FREQUENCY: Measure = {
  unitSize(unit) {
    if (/^(hz|[rq]ps)$/i.test(unit)) return 1;
    const period = /^(?:req(?:uest)?s?|views|plays|1)?\s*(?:\/|per\s)\s*(.+)$/i.exec(unit);
    const seconds = period && timeUnit(period[1]);
    return seconds ? 1 / seconds : undefined;
  },
  baseUnit: '/s',
  example: '0.6 or 36/min',
  unitExamples: '/s, /min, /h or /d',
};

const DISTANCE_UNITS: [RegExp, number][] = [
  [/^(m|met(er|re)s?)$/i, 1],
  [/^(km|kilomet(er|re)s?)$/i, 1000],
  [/^(ft|foot|feet)$/i, 0.3048],
  [/^(mi|miles?)$/i, 1609.344],
];

export const DISTANCE: Measure = {
  unitSize: (unit) => DISTANCE_UNITS.find(([spelling]) => spelling.test(unit))?.[1],
  baseUnit: 'm',
  example: '500m or 1.7km',
  unitExamples: 'm, km or ft',
};

const SPEED_UNITS: [RegExp, number][] = [
  [/^(km\/h|kmh|kph)$/i, 1],
  [/^m\/s$/i, 3.6],
  [/^mph$/i, 1.609344],
];

export const SPEED: Measure = {
  unitSize: (unit) => SPEED_UNITS.find(([spelling]) => spelling.test(unit))?.[1],
  baseUnit: 'km/h',
  example: '30km/h',
  unitExamples: 'km/h, m/s or mph',
};

export const SHARE: Measure = {
  unitSize: (unit) => (/^(%|percent)$/i.test(unit) ? 0.01 : undefined),
  example: '10% or 0.1',
  unitExamples: '%',
};

/** How much of a video was played. */
export const SHARE_WATCHED: Measure = {
  ...SHARE,
  unitSize: (unit) => (unit === 'fraction' ? 1 : SHARE.unitSize(unit)),
  unitExamples: '% or fraction',
};

export const COUNT: Measure = { unitSize: () => undefined, example: '1 or 2', unitExamples: '' };

/** The amount in base units, or NaN. A bare figure counts `bareUnit`s. */
export function parseQuantity(
  measure: Measure,
  text: string,
  bareUnit = 1,
  mark?: DecimalMark,
): number {
  const { figure, unit } = splitQuantity(text);
  const unitSize = unit === '' ? bareUnit : measure.unitSize(unit);
  const amount =
    unitSize === undefined
      ? (measure.compound?.(text.trim(), mark) ?? NaN)
      : scaled(parseNumber(figure, mark), unitSize);
  return Number.isFinite(amount) ? amount : NaN;
}

/** Below this, a video's bitrate with no unit is more likely kbit/s or Mbit/s than bit/s. */
export const LEAST_BARE_BITRATE = 10_000;
