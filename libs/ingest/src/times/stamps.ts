/** A written time, taken apart. */
export interface Stamp {
  /** What is left when the time of day is taken out. */
  date: string;
  /** Seconds since midnight, where it has a time of day. */
  clock?: number;
  /** Seconds east of UTC, where it names a zone. */
  offset?: number;
}

// Only names that mean one thing; CST, IST and BST do not.
const ZONE_HOURS: Record<string, number> = {
  z: 0,
  utc: 0,
  gmt: 0,
  cet: 1,
  cest: 2,
  eet: 2,
  eest: 3,
  msk: 3,
  jst: 9,
  kst: 9,
  est: -5,
  edt: -4,
  mst: -7,
  mdt: -6,
  pst: -8,
  pdt: -7,
};

const TIME_OF_DAY = new RegExp(
  String.raw`(?:^|[\sT_@,|]|(?<=\d[-/.]\d\d)-|(?<=\d{4}):)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\b\.?)?` +
    String.raw`\s*(?:(${Object.keys(ZONE_HOURS).join('|')})\b)?\s*(?:([+-])(\d\d?):?(\d\d)?)?(?: UTC| ?\(.*\)|\[.*\])?`,
  'i',
);
const COMPACT = /^((?:19|20)\d{6})[T_ -]?(\d\d)(\d\d)(\d\d(?:\.\d+)?)?(?=$|Z|[+-])/;
/** 20.00.00 or 20-00-00 after a date. */
const OTHER_MARKS = /^(\d+\W\w+\W\d+)[ T_,-]+(\d\d?)([.-])(\d\d)\3(\d\d)(?!\d)/;
/** What stands between a date and its time, or after the time. */
const JOINERS = /\b(at|um|uhr|kl|a las)\b|[@|·•]|(?<=\s)(à|às|om)(?=\s|$)/gi;
const LONGEST_STAMP = 100;

function withColons(text: string): string {
  if (text.includes(':')) return text.replace(/(?<=:\d\d:\d\d):(?=\d{3}\b)/, '.');
  return text.replace(OTHER_MARKS, '$1 $2:$4:$5').replace(/\b(\d\d?)h(\d\d)\b/, '$1:$2');
}

export function splitStamp(written: string): Stamp {
  if (written.length > LONGEST_STAMP) return { date: '' };
  const plain = written
    .normalize('NFKC')
    .replace(/^\[(.*)\]$/, '$1')
    .replace(
      COMPACT,
      (_, date, hours, minutes, seconds = '00') => `${date} ${hours}:${minutes}:${seconds}`,
    );
  const text = withColons(plain);
  const match = TIME_OF_DAY.exec(text);
  if (!match) return { date: text };
  const [whole, hourText, minutes, secondText = '0', half, ...zoneParts] = match;
  const [zone, sign, zoneHours, zoneMinutes = '0'] = zoneParts;
  const seconds = Number(secondText.replace(',', '.'));
  const hours = half ? (Number(hourText) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hourText);
  const exists = Number(hourText) <= (half ? 12 : 24) && Number(minutes) < 60 && seconds < 61;
  const signed = sign
    ? Number(`${sign}1`) * (Number(zoneHours) * 3600 + Number(zoneMinutes) * 60)
    : undefined;
  return {
    date: `${text.slice(0, match.index)} ${text.slice(match.index + whole.length)}`
      .replace(JOINERS, '')
      .trim(),
    clock: exists ? hours * 3600 + Number(minutes) * 60 + seconds : NaN,
    offset: signed ?? (zone ? ZONE_HOURS[zone.toLowerCase()] * 3600 : undefined),
  };
}
